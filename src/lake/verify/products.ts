/** Checks a product's files against its record. */
import { join } from 'node:path';
import { checksumOf, examine, type Condition } from '../checksums.js';
import { sealed } from '../damage.js';
import { readText, replaceJson } from '../files.js';
import { readListing } from '../inventory.js';
import { nameInLake, recordFile, type ProductRecord } from '../products/records.js';
import { parsed, sealCondition, type Findings } from './findings.js';

const isListing = (name: string): boolean => name.startsWith('sources/');

export async function checkProduct(findings: Findings, hash: string, paths: string[]): Promise<void> {
  const { lake } = findings;
  const file = recordFile(lake, hash);
  const text = readText(file);
  const own = sealCondition(text);
  const record = own.status === 'sound' ? parsed<ProductRecord>(text) : undefined;
  const names = [...new Set([...Object.keys(record?.files ?? {}), ...paths.map((path) => nameInLake(lake, path))])];
  const files: [string, Condition][] = [];
  for (const name of names) files.push([name, await examine(lake, join(lake.root, name), record?.files[name])]);

  // With no record, only the loss of the entry in `sources`, or of all the rest, can show.
  const listing = names.find(isListing);
  const isPartial = !listing || names.length === 1;
  const isLost = isPartial || files.some(([, { status }]) => status === 'damaged');
  const remedy = isLost ? 'ingest again' : 'restore';
  for (const [name, condition] of files) findings.take(join(lake.root, name), condition, remedy);
  if (isPartial && names.length > 0) {
    const problem = listing ? 'the rows that it lists are missing' : 'its entry in `sources` is missing';
    findings.add(join(lake.root, names[0]), problem, remedy);
  }
  // A footer with a digest was written with a record.
  if (text !== undefined || paths.some((path) => checksumOf(path).values)) findings.take(file, own, remedy);

  if (isLost) {
    const name = record?.source?.name ?? (listing && (await readListing(join(lake.root, listing)))[0]?.name);
    findings.lostProducts.push(hash);
    findings.lostSources.push({ hash, name });
    return;
  }
  const added = files.flatMap(([name, condition]) =>
    condition.status === 'unchecked' ? [[name, condition.checksum] as const] : [],
  );
  const completed = { ...record, files: { ...record?.files, ...Object.fromEntries(added) } };
  if (added.length > 0) findings.mends.push(() => replaceJson(file, sealed(completed)));
}
