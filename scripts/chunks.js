import {setFlagsFromString} from 'node:v8';
import {Script} from 'node:vm';
import zlib from 'node:zlib';
import {transformSync} from 'esbuild';

const importStatement = /^import (?:([\w$]+)(?:, | from ))?(?:(?:\* as ([\w$]+)|\{([^}]*)\}) from )?("[^"]+");$/gm;
const exportStatement = /^export \{([^}]*)\};$/m;

/**
 * Turns one of esbuild's ES module chunks into the function that source/launch.ts calls, since Node 20 keeps no bytecode
 * for modules. esbuild's own conversion would put a getter before every name. Here names are copied, so no source
 * module may export a variable that it later changes.
 * @param {string} chunk
 */
export function asFunction(chunk) {
	const body = chunk
		.replace(importStatement, (_, main, whole, names, from) =>
			[main, whole, names && `{${names.replaceAll(' as ', ': ')}}`]
				.filter(Boolean)
				.reduce((code, target) => `${code} const ${target} = require(${from});`, `require(${from});`),
		)
		.replace(exportStatement, (_, names) => `return {${names.replace(/([\w$]+) as ([\w$]+)/g, '$2: $1')}};`)
		.replace(/^export default (.*);$/m, 'return {default: $1};')
		.replace(/\bimport\(("[^"]+")\)/g, 'importLater($1)');
	const code = `(function (require, importLater, importMeta) {'use strict';\n${body}\n})`;
	// Reading the text is a third of the loading. Names stay, for the stacks in the debug file.
	return transformSync(code, {minifyWhitespace: true, lineLimit: 200, legalComments: 'eof'}).code;
}

/**
 * The bytecode of every function in the code. It throws if any module syntax is left.
 * @param {string} code
 * @param {string} filename
 */
export function bytecodeOf(code, filename) {
	// The flag is put back before the end, since bytecode is refused under other flags.
	setFlagsFromString('--no-lazy');
	const script = new Script(code, {filename});
	setFlagsFromString('--lazy');
	return script.createCachedData();
}

/**
 * The cache file that source/launch.ts reads: a checksum of the code and the bytecode, then the bytecode.
 * @param {string} code
 * @param {Buffer} bytecode
 */
export function cacheOf(code, bytecode) {
	const checksum = Buffer.alloc(4);
	checksum.writeUInt32LE(zlib.crc32(bytecode, zlib.crc32(code)));
	return Buffer.concat([checksum, bytecode]);
}
