const states = new Set(
	`start started starting stop stopped stopping pause paused pausing resume resumed resuming suspend suspended suspending
	restart restarted restarting reload reloaded reloading running exited killed terminated aborted crashed cancelled canceled
	finished completed succeeded successful success failed failure failing pending ready unready idle busy up down online
	offline connected disconnected reconnected connecting disconnecting opened closed opening closing enabled disabled enabling
	disabling activated deactivated activating deactivating active inactive created deleted destroyed removed added updated
	mounted unmounted mounting unmounting attached detached locked unlocked blocked unblocked accepted rejected refused denied
	granted allowed healthy unhealthy degraded recovered restored lost expired renewed acquired released registered unregistered
	joined left available unavailable reachable unreachable valid invalid promoted demoted committed installed uninstalled`.split(
		/\s+/,
	),
);

/** Whether the word says what state a thing is in. "VM Started" and "VM Paused" are different news, however alike. */
export function isStateWord(word: string): boolean {
	return states.has(word.toLowerCase());
}
