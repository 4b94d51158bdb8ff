import { type RgbaImage, type TableLike, writeImage, writeMatrix } from '../../src/io/index.js';

export const csvFile = (name: string, table: TableLike): File => new File([writeMatrix(table) as BlobPart], name);

export const pngFile = (name: string, image: RgbaImage): File =>
  new File([writeImage(image) as BlobPart], name, { type: 'image/png' });

/** A file that is served beside the page. */
export async function servedFile(name: string): Promise<File> {
  const response = await fetch(`samples/${name}`);
  if (!response.ok) throw new Error(`The sample ${name} did not load: the server answered ${response.status}.`);
  return new File([await response.blob()], name);
}

export const range = (length: number): number[] => [...Array(length).keys()];

/** Seeded draws, so that a sample is the same at every visit. Lehmer's generator is good enough for that. */
export class Draws {
  constructor(private state: number) {}

  uniform(): number {
    this.state = (this.state * 48_271) % 2_147_483_647;
    return this.state / 2_147_483_647;
  }

  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }
}
