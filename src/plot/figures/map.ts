import type { MatrixLike } from '../../core/input.js';
import { type ScoresFigure, type ScoresOptions, scoresFigure } from './scores.js';
import { brief } from './shared.js';

export type Mapped = MatrixLike | { scores: MatrixLike };
export type MapOptions = Pick<ScoresOptions, 'groups' | 'rowNames'>;

export interface MapFigure extends Pick<ScoresFigure, 'groups' | 'points'> {
  kind: 'map';
  /** Where the name of each group stands. */
  names: { x: number; y: number; group: number }[];
}

/** More names than this would hide the map. */
const MOST_NAMED = 60;

export function mapFigure(result: Mapped, options: MapOptions = {}): MapFigure {
  const { groups, points: exact } = scoresFigure(result, options);
  const points = exact.map((point) => ({ ...point, x: brief(point.x), y: brief(point.y) }));
  const names = (groups.length > MOST_NAMED ? [] : groups).flatMap((_, group) => {
    const members = points.filter((point) => point.group === group);
    if (members.length === 0) return [];
    // The middle of a ring, or of a group in two parts, is not in the group. Its nearest member is.
    const [x, y] = (['x', 'y'] as const).map(
      (axis) => members.toSorted((a, b) => a[axis] - b[axis])[members.length >> 1][axis],
    );
    const gap = (point: (typeof points)[number]): number => Math.hypot(point.x - x, point.y - y);
    const nearest = members.reduce((best, point) => (gap(point) < gap(best) ? point : best));
    return { x: nearest.x, y: nearest.y, group };
  });
  return { kind: 'map', groups, points, names };
}
