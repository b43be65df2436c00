#!/usr/bin/env node
// This file is built as both dist/cli.js and dist/worker.js. Each runs the chunk of its own name in dist/chunks, from
// the bytecode that the build made where that fits this Node, which spares a third of the start.

type Chunk = (require: typeof load, importLater: typeof loadLater, importMeta: {url: string}) => unknown;

// Not imports, for which the build would copy every export, and so make Node load much that is never used.
const fs = require('node:fs') as typeof import('node:fs');
const path = require('node:path') as typeof import('node:path');
const {pathToFileURL} = require('node:url') as typeof import('node:url');
const {Script} = require('node:vm') as typeof import('node:vm');

const importMeta = {url: pathToFileURL(__filename).href};
const loaded = new Map<string, unknown>();

load(`./${path.basename(__filename)}`);

function load(name: string): unknown {
	if (!loaded.has(name)) {
		loaded.set(name, name.startsWith('./') ? compile(name)(load, loadLater, importMeta) : require(name));
	}

	return loaded.get(name);
}

/** Stands for `import()`, which also gives a CommonJS module's exports as its default. */
async function loadLater(name: string): Promise<unknown> {
	const exports = load(name) as object;
	return name.startsWith('./') ? exports : Object.create(exports, {default: {value: exports}});
}

function compile(name: string): Chunk {
	const filename = path.join(__dirname, 'chunks', name);
	const cache = `${filename}.${process.version}-${process.platform}-${process.arch}`;
	const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
	return new Script(fs.readFileSync(filename, 'utf8'), {filename, cachedData}).runInThisContext();
}
