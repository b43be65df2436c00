import type {Query} from '../../query/index.ts';
import type {Theme} from '../../terminal/line.ts';
import {RecordRows} from '../rows/record.ts';
import {SourceLabels} from '../rows/source-labels.ts';

const SIDEWAYS_STEP = 20;
const FURTHEST_COLUMN = 10_000;

/** How records are laid out as rows, in every list of them. */
export class RecordDisplay {
	wrap = false;
	/** Whether lines are shown as they are in the log. */
	raw = false;
	/** How far the messages are scrolled sideways. */
	column = 0;
	/** Set by Space, which holds the error pane as well as the live pane. */
	paused = false;
	/** The query whose matches are marked. */
	query: Query;
	readonly labels = new SourceLabels();
	/** Replaced when a setting changes. */
	rows: RecordRows;
	readonly #theme: Theme;

	constructor(theme: Theme, query: Query) {
		this.#theme = theme;
		this.query = query;
		this.rows = this.#rowsFor(0, false);
	}

	scrollSideways(direction: 1 | -1): void {
		this.column = Math.min(FURTHEST_COLUMN, Math.max(0, this.column + direction * SIDEWAYS_STEP));
		this.wrap = false;
	}

	/** `day` says whether rows show the day as well as the time. */
	update(width: number, day: boolean): void {
		const rows = this.#rowsFor(width, day);
		if (!rows.sameSettings(this.rows)) {
			this.rows = rows;
		}
	}

	#rowsFor(width: number, day: boolean): RecordRows {
		const {wrap, raw, column, query} = this;
		return new RecordRows({wrap, raw, column, query, width, day, labels: this.labels.current, theme: this.#theme});
	}
}
