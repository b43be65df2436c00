#!/usr/bin/env node
// The entry of a release build, for the main thread and for workers. It runs the build's chunks from their cached
// bytecode where that fits this Node, which spares a third of the start.
import type {Launcher} from './support/bundle.ts';

/** Set by the build: the chunk to run, and whether the files are assets of one executable. */
declare const ENTRY_CHUNK: string;
declare const IS_EXECUTABLE: boolean;

type ImportMeta = {url: string; launcher: Launcher};
type Chunk = (require: typeof load, importLater: typeof loadLater, importMeta: ImportMeta) => unknown;

// Not imports, for which the build would copy every export, and so make Node load much that is never used.
const fs = require('node:fs') as typeof import('node:fs');
const {pathToFileURL} = require('node:url') as typeof import('node:url');
const {Script} = require('node:vm') as typeof import('node:vm');
const {crc32} = require('node:zlib') as typeof import('node:zlib');

const CHECKSUM_SIZE = 4;

const importMeta: ImportMeta = {
	url: pathToFileURL(IS_EXECUTABLE ? process.execPath : __filename).href,
	launcher: {
		loadChunk: load,
		workerArguments: () => (IS_EXECUTABLE ? [read('worker.js').toString(), {eval: true}] : [inBuild('worker.js'), {}]),
	},
};
const loaded = new Map<string, unknown>();

load(ENTRY_CHUNK);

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
	const file = `chunks${name.slice(1)}`;
	const source = read(file);
	const filename = IS_EXECUTABLE ? file : inBuild(file);
	return new Script(source.toString(), {filename, cachedData: readBytecode(file, source)}).runInThisContext();
}

/** V8 checks only the source's length, and crashes on damaged bytecode, so the cache starts with a checksum of both. */
function readBytecode(file: string, source: Buffer): Buffer | undefined {
	try {
		const cache = read(`${file}.${process.version}-${process.platform}-${process.arch}`);
		const bytecode = cache.subarray(CHECKSUM_SIZE);
		return cache.readUInt32LE() === crc32(bytecode, crc32(source)) ? bytecode : undefined;
	} catch {
		return undefined;
	}
}

function read(file: string): Buffer {
	if (IS_EXECUTABLE) {
		const sea = require('node:sea') as typeof import('node:sea');
		return Buffer.from(sea.getRawAsset(file) as ArrayBuffer);
	}

	return fs.readFileSync(inBuild(file));
}

/** Not `path.join`, which would run often enough for V8 to spend 10 ms on optimizing it. */
function inBuild(file: string): string {
	return `${__dirname}/${file}`;
}
