import { suffix } from '../epp/inputs/names';
import { listOf } from '../input/fields';

/** More than there are top-level domains. One registry can have hundreds. */
export const MOST_SUFFIXES = 2000;

export const tlds = listOf(suffix, { max: MOST_SUFFIXES }).default([]);
