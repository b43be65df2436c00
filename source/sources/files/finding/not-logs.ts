import path from 'node:path';

const notLogNames = [
	/^(?:README|LICEN[CS]E|COPYING)(?:\.\w+)?$/i,
	/^(?:hosts|hostname|resolv\.conf(?:\.hash)?|config\.v2\.json|hostconfig\.json)$/,
	// Login records, and sysstat's and atop's samples.
	/^(?:[bwu]tmpx?|lastlog|faillog|tallylog|sar?\d\d|sar?\d{8}|atop_\d{8})(?:[.-].*)?$/,
	/\.(?:pid|lock|sock|conf|cfg|ini|md|db|sqlite3?|pem|key|crt|html?|ya?ml)$/,
	// apt's last plan, and the installer's copies of the package lists.
	/^(?:eipp\.log|initial-status|status)(?:\.\w+)?$/,
];

/** Whether the name is that of something else that is often kept among logs. Only discovery goes by this. */
export function isNoLog(file: string): boolean {
	const name = path.basename(file);
	return notLogNames.some(pattern => pattern.test(name));
}

export function isJournalFile(name: string): boolean {
	return /\.journal~?$/.test(name);
}
