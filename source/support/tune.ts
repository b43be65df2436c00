import {setFlagsFromString} from 'node:v8';

/** It saves memory in a flood. The V8 of Node 24 is the newest that is known to have it. */
const SMALL_YOUNG_GENERATION = '--semi-space-growth-factor=1';

/** By the version of V8, since its flags come and go. Other versions are left alone. */
const flagsByVersion: Readonly<Record<string, readonly string[]>> = {
	// Node 20
	'11.3': [
		// V8 would compile a function again inside each caller, each loop twice, and small functions long before they are hot.
		'--max-inlined-bytecode-size-cumulative=200',
		'--no-turbo-loop-peeling',
		'--max-bytecode-size-for-early-opt=0',
		// Optimizing code that runs a few times a second costs more than it ever saves.
		'--ticks-before-optimization=30',
		// It gains from the baseline compiler, though, which would wait for it to have run eight times.
		'--interrupt-budget-factor-for-feedback-allocation=1',
		'--no-baseline-batch-compilation',
		// There is too little to collect to be worth waking other threads.
		'--no-parallel-scavenge',
		// The heap can be marked in one go. This also ends the full collections that an idle process gets.
		'--no-incremental-marking',
	],
	// Node 24, for the same reasons.
	'13.6': [
		'--invocation-count-for-maglev=3000',
		'--invocation-count-for-turbofan=30000',
		'--invocation-count-for-feedback-allocation=1',
		'--no-baseline-batch-compilation',
		'--no-parallel-scavenge',
	],
};

let isFollowing = false;

/**
 * Sets V8 up for a process that does a little work, for weeks. Call it on the main thread before any worker starts: V8
 * can crash when the collector's flags change under another thread. Code that is loaded later cannot use its cached
 * bytecode, so tune last.
 */
export function tuneForFollowing(): void {
	isFollowing = true;
	keepYoungGenerationSmall();
	for (const flag of flagsByVersion[process.versions.v8.split('.', 2).join('.')] ?? []) {
		setFlagsFromString(flag);
	}
}

/** A worker's young generation in megabytes. V8's own limit of 48 adds to a long scan's memory, and not to its speed. */
export function youngGenerationOfWorker(): number {
	return isFollowing ? 6 : 12;
}

/** Call it again when a worker has started, since V8 then lets the young generation grow. */
export function keepYoungGenerationSmall(): void {
	if (isFollowing && Number.parseInt(process.versions.v8, 10) <= 13) {
		setFlagsFromString(SMALL_YOUNG_GENERATION);
	}
}
