import { fileWriter, ParquetWriter, schemaFromColumnData } from 'hyparquet-writer';
import type { Sheet } from './sheet.ts';

const TYPES = { number: 'DOUBLE', count: 'INT32', flag: 'BOOLEAN', text: 'STRING' } as const;

/** One row group per chunk. Every column is optional, so an absent value stays null. */
export async function writeParquet(sheet: Sheet, file: string): Promise<void> {
  const typed = sheet.columns.map(({ name, kind }) => ({
    name,
    type: TYPES[kind],
    nullable: true,
    data: [],
  }));
  const writer = new ParquetWriter({
    writer: fileWriter(file),
    schema: schemaFromColumnData({ columnData: typed }),
  });
  for (const rows of sheet.chunks()) {
    const columnData = sheet.columns.map(({ name }, c) => ({ name, data: rows.map((row) => row[c]) }));
    await writer.write({ columnData, rowGroupSize: rows.length });
  }
  await writer.finish();
}
