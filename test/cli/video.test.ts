// `lowrank background` between two real ffmpeg processes.

import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { resolve } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readMatrix } from '../../src/io/index.js';
import { splitVideo } from '../../src/jobs/video.js';
import { y4mFrames } from '../../src/jobs/y4m-frames.js';
import { findOnPath, skipUnlessCi } from '../support/programs.js';
import { workspace } from './command.js';

const COMMAND = resolve('build/lib/cli.js');
const [WIDTH, HEIGHT, COUNT] = [96, 64, 70];
const BARS = `smptebars=s=${WIDTH}x${HEIGHT}:r=30000/1001`;
const CLIP = `${BARS}[bars];color=0x808080:s=12x12:r=30000/1001[box];[bars][box]overlay=x=mod(n*6\\,84):y=50`;

const ffmpeg = (args, input?) => execFileSync('ffmpeg', ['-v', 'error', ...args.split(' ')], { input, maxBuffer: 1e8 });
const y4m = (graph, format = 'yuv420p') =>
  ffmpeg(`-f lavfi -i ${graph} -frames:v ${COUNT} -pix_fmt ${format} -strict -1 -f yuv4mpegpipe -`);
const raw = (video, format) =>
  ffmpeg(`-i - -sws_flags accurate_rnd+full_chroma_int+neighbor -pix_fmt ${format} -f rawvideo -`, video);
const meanMiss = (a, b) => Array.from(a).reduce((sum, value, k) => sum + Math.abs(value - b[k]), 0) / b.length;

if (!findOnPath(['ffmpeg'])) skipUnlessCi('ffmpeg', 'It is not installed.');
else
  describe.skipIf(process.platform === 'win32')('with ffmpeg', () => {
    test.each(['yuv420p', 'yuvj422p', 'yuv444p10le', 'gray'])('%s is read as ffmpeg reads it', async (format) => {
      const video = y4m(CLIP, format);
      expect(meanMiss(readMatrix(video).matrix.data, raw(video, 'gray'))).toBeLessThan(0.6);
      const { value } = await y4mFrames([video], { colour: true }).next();
      expect(
        meanMiss(raw(video, format === 'gray' ? 'gray' : 'rgb24').subarray(0, value.data.length), value.data),
      ).toBeLessThan(1);
    });

    test('a pipe gives the background in colour at the rate of the input, and the masks', () => {
      const space = workspace({ 'in.y4m': y4m(CLIP) });
      const line = `set -o pipefail; ffmpeg -v error -i in.y4m -f yuv4mpegpipe - | "${process.execPath}" "${COMMAND}" background --method online -o - --masks masks.y4m --foreground moving.npy | ffmpeg -v error -i - -c:v ffv1 out.mkv`;
      expect(spawnSync('bash', ['-c', line], { cwd: space.path('.'), encoding: 'utf8' })).toMatchObject({ status: 0 });
      const background = ffmpeg(`-i ${space.path('out.mkv')} -f yuv4mpegpipe -`);
      expect(String(background.subarray(0, 60))).toContain('F30000:1001');
      expect(meanMiss(raw(background, 'rgb24'), raw(y4m(BARS), 'rgb24'))).toBeLessThan(1);
      const marked = raw(space.bytes('masks.y4m'), 'gray').filter(Boolean).length / COUNT;
      expect(Math.abs(marked / 144 - 1)).toBeLessThan(0.1);
      expect(space.table('moving.npy').shape).toEqual([COUNT, HEIGHT, WIDTH, 3]);
    });

    test('frames are written while the input is open, and stay after Ctrl-C', async () => {
      const space = workspace();
      const child = spawn(process.execPath, [COMMAND, 'background', '--method', 'online', '--masks', 'masks.y4m'], {
        cwd: space.path('.'),
      });
      onTestFinished(() => void child.kill('SIGKILL'));
      child.stdin.write(y4m(CLIP));
      await vi.waitFor(() => expect(space.table('masks.y4m').shape[0]).toBe(COUNT), { timeout: 60_000 });
      child.kill('SIGINT');
      await once(child, 'exit');
      expect([space.list(), space.table('masks.y4m').shape[0]]).toEqual([['masks.y4m'], COUNT]);
    });

    test('without a method, a clip that is too long to hold is split as it arrives', async () => {
      const [video, notes] = [y4m(CLIP, 'gray'), []];
      const split = (options, frames) =>
        splitVideo(y4mFrames([video], {}), {
          options,
          mostHeld: frames * WIDTH * HEIGHT,
          onNote: (note) => notes.push(note),
        });
      expect([(await split({}, COUNT)).fit.method, notes]).toEqual([expect.not.stringMatching('online'), []]);
      expect(await split({}, 60)).toEqual(await split({ method: 'online' }, 60));
      expect(notes).toEqual([expect.stringMatching(/too long to hold/)]);
    });
  });
