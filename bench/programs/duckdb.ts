// Runs the SQL in its argument.
import { createRequire } from 'node:module';

/** As much of the package as is used, so that the project type-checks without it. */
interface NodeApi {
  DuckDBConnection: { create(): Promise<{ run(sql: string): Promise<unknown> }> };
}

const { DuckDBConnection } = createRequire(import.meta.url)('@duckdb/node-api') as NodeApi;
const connection = await DuckDBConnection.create();
await connection.run(process.argv[2] ?? '');
