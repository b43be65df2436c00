#!/usr/bin/env node
import fs from 'node:fs';
import path from 'node:path';
import vm from 'node:vm';

// This file is built as both dist/cli.js and dist/worker.js. Each runs the bundle of its own name in dist/bundles, from
// the bytecode that the build made where that fits this Node, which spares a third of the start.

type Module = {exports: unknown};
type Bundle = (module: Module, exports: unknown, require: (name: string) => unknown, filename: string) => void;

const loaded = new Map<string, Module>();

load(`./${path.basename(__filename)}`);

function load(name: string): unknown {
	if (!name.startsWith('./')) {
		return require(name);
	}

	if (!loaded.has(name)) {
		const filename = path.join(__dirname, 'bundles', name);
		const cache = `${filename}.${process.version}-${process.platform}-${process.arch}`;
		const cachedData = fs.existsSync(cache) ? fs.readFileSync(cache) : undefined;
		const bundle: Bundle = new vm.Script(fs.readFileSync(filename, 'utf8'), {filename, cachedData}).runInThisContext();
		const module = {exports: {}};
		loaded.set(name, module);
		bundle(module, module.exports, load, __filename);
	}

	return loaded.get(name)!.exports;
}
