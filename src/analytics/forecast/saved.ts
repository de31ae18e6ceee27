/** A trained model as a JSON file. */
import { readFileSync } from 'node:fs';
import { messageOf, UsageError } from '../../base/errors.js';
import { replaceJson } from '../../lake/files.js';
import type { Model } from './study.js';

/** Weights mean nothing under other features, so a change to those needs a new version, and the old one kept. */
const FORMAT = { format: 'slipscope-forecast', version: 1 };

export function saveModel(path: string, model: Model, series: string): void {
  replaceJson(path, { ...FORMAT, series, ...model });
}

export function loadModel(path: string): Model & { series: string } {
  try {
    const saved = JSON.parse(readFileSync(path, 'utf8')) as Model & typeof FORMAT & { series: string };
    if (saved.format !== FORMAT.format) throw new Error('expected a model saved by `slipscope forecast`');
    if (saved.version !== FORMAT.version)
      throw new Error(`it has version ${saved.version}; upgrade slipscope to use it`);
    return saved;
  } catch (cause) {
    throw new UsageError(`--model ${path}: ${messageOf(cause)}`, { cause });
  }
}
