// Runs one query in DuckDB, on all cores, and prints its rows as JSON.
import {DuckDBInstance} from '@duckdb/node-api';

const connection = await (await DuckDBInstance.create()).connect();
console.log(JSON.stringify((await connection.runAndReadAll(process.argv[2])).getRowsJson()));
