import fs from 'node:fs';
import {attempt, codeOf} from '../../../support/errors.ts';

/** An open file of the pool, which may close it at any time unless it is held. */
export type Handle = {
	/** -1 once closed. */
	fd: number;
	usedAt: number;
	holds: number;
	isUnwanted: boolean;
};

const MOST_HANDLES = 1024;
const IDLE_DELAY = 1000;

// Descriptors belong to the process, so one pool serves it all.
const handles = new Set<Handle>();
const idle = new Set<Handle>();
let idleTimer: NodeJS.Timeout | undefined;
let budget: number | undefined;
let clock = 0;

export function openHandle(path: string): Handle {
	if (handles.size >= handleBudget()) {
		evict();
	}

	const handle = {fd: openFile(path), usedAt: ++clock, holds: 0, isUnwanted: false};
	handles.add(handle);
	return handle;
}

/** Opens a file outside the pool, which makes room if need be. */
export function openFile(path: string): number {
	for (;;) {
		try {
			// Not blocking, in case a FIFO has taken the file's place.
			return fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK | fs.constants.O_NOCTTY);
		} catch (error) {
			if (!['EMFILE', 'ENFILE'].includes(codeOf(error) ?? '') || !evict()) {
				throw error;
			}

			budget = Math.max(8, handles.size);
		}
	}
}

/** Marks the handle as used. False when it has been closed. */
export function useHandle(handle: Handle): boolean {
	handle.usedAt = ++clock;
	idle.delete(handle);
	return handle.fd >= 0;
}

/** Closes it now, or with its last hold. */
export function closeHandle(handle: Handle): void {
	handle.isUnwanted = true;
	if (handle.holds === 0 && handles.delete(handle)) {
		attempt(() => fs.closeSync(handle.fd));
		handle.fd = -1;
	}
}

/** Closes it in a moment, unless it is used again. */
export function closeWhenIdle(handle: Handle): void {
	idle.add(handle);
	if (!idleTimer) {
		idleTimer = setTimeout(closeIdle, IDLE_DELAY).unref();
	}
}

/** Keeps it open until the function it gives is called. Holds get only half of the pool. */
export function holdHandle(handle: Handle): (() => void) | undefined {
	if ([...handles].filter(other => other.holds > 0).length >= handleBudget() / 2) {
		return undefined;
	}

	let isHeld = true;
	handle.holds++;
	return () => {
		handle.holds -= Number(isHeld);
		isHeld = false;
		if (handle.isUnwanted) {
			closeHandle(handle);
		}
	};
}

function closeIdle(): void {
	idleTimer = undefined;
	idle.forEach(closeHandle);
	idle.clear();
}

function evict(): boolean {
	let oldest: Handle | undefined;
	for (const handle of handles) {
		if (handle.holds === 0 && (!oldest || handle.usedAt < oldest.usedAt)) {
			oldest = handle;
		}
	}

	if (oldest) {
		closeHandle(oldest);
	}

	return oldest !== undefined;
}

// The rest of the limit is left to Node itself, sockets, children and temporary files.
function handleBudget(): number {
	budget ??= Math.max(8, Math.min(MOST_HANDLES, Math.floor(descriptorLimit() / 2) - 24));
	return budget;
}

function descriptorLimit(): number {
	const limits = attempt(() => fs.readFileSync('/proc/self/limits', 'latin1')) ?? '';
	return Number(/^Max open files +(\d+)/m.exec(limits)?.[1] ?? 256);
}
