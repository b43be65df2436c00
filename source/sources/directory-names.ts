import fs from 'node:fs';

/** The first names in a directory, however large it is. None if it cannot be read. */
export function namesIn(directory: string, most = Number.POSITIVE_INFINITY): string[] {
	const names: string[] = [];
	let listing: fs.Dir | undefined;
	try {
		listing = fs.opendirSync(directory);
		for (let entry = listing.readSync(); entry && names.length < most; entry = listing.readSync()) {
			names.push(entry.name);
		}
	} catch {
		// What was listed so far stands.
	} finally {
		listing?.closeSync();
	}

	return names;
}
