import type { Row } from '../io/table/grid.js';
import { namesRows, toText } from '../io/table/tabulate.js';
import { isModelled, type TableColumn } from './columns.js';

/** What the fields at these positions call a row, or undefined if they are empty. */
export function nameIn({ fields }: Row, positions: readonly number[]): string | undefined {
  return (
    positions
      .map((position) => toText(fields[position] ?? ''))
      .join(' ')
      .trim() || undefined
  );
}

/** The column to name rows by: text that tells them all apart, or else an identifier or a title that mostly does. */
export function namingColumn(columns: readonly TableColumn[], rows: readonly Row[]): TableColumn | undefined {
  const valuesOf = ({ position }: TableColumn): string[] => rows.map(({ fields }) => toText(fields[position] ?? ''));
  const varies = (column: TableColumn): boolean => new Set(valuesOf(column)).size > rows.length / 2;
  return (
    columns.find((column) => !column.numeric && namesRows(valuesOf(column))) ??
    columns.find((column) => column.role === 'id' && varies(column)) ??
    columns.find((column) => !isModelled(column) && !column.numeric && column.survey.words && varies(column))
  );
}

/** A row's name, or its number from 1. */
export const rowLabel = (row: number, name: string | undefined): string => name ?? `row ${row + 1}`;
