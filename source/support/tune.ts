import {setFlagsFromString} from 'node:v8';

/**
 * Sets V8 up for a process that does a little work, for weeks. Call it last: code that is loaded later cannot use its
 * cached bytecode. The flags belong to the V8 of Node 20, and are left alone on others.
 */
export function tuneForFollowing(): void {
	if (process.versions.v8.startsWith('11.')) {
		// Optimizing code that runs a few times a second costs more than it ever saves.
		setFlagsFromString('--ticks-before-optimization=30');
		setFlagsFromString('--max-bytecode-size-for-early-opt=0');
		setFlagsFromString('--max-inlined-bytecode-size-cumulative=200');
		// A small young generation, collected on one thread: 15 MB less, and fewer threads to wake.
		setFlagsFromString('--semi-space-growth-factor=1');
		setFlagsFromString('--no-parallel-scavenge');
		// The heap is small enough to mark in one go. This also ends the full collections that an idle process gets.
		setFlagsFromString('--no-incremental-marking');
	}
}
