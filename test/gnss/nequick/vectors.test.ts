import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { adapt } from '../../../src/gnss/nequick/adapt.js';
import { modipDeg } from '../../../src/gnss/nequick/maps.js';
import { broadcastLevelSfu, NeQuick } from '../../../src/gnss/nequick/model.js';
import { slantTecu } from '../../../src/gnss/nequick/slant.js';
import { readCcir, readModip } from '../../../src/ingest/formats/models/nequick.js';
import { corpus, describeCorpus } from '../../support/corpus.js';

const read = (name) => readFileSync(corpus(`reference/models/nequick/${name}`));

function vectors(name) {
  const lines = String(read(name)).trim().split('\n');
  const [broadcast, ...rows] = lines.map((line) => line.trim().split(/\s+/).map(Number));
  const modip = readModip(read('modip2001_wrapped.asc')).values;
  const months = new Map(
    [...new Set(rows.map(([month]) => month))].map((month) => [month, readCcir(read(`ccir${month + 10}.txt`)).values]),
  );
  return rows.map(([month, hourUt, ...rest]) => {
    const [from, to] = [0, 3].map((at) => ({
      longitudeDeg: rest[at],
      latitudeDeg: rest[at + 1],
      heightM: rest[at + 2],
    }));
    const levelSfu = broadcastLevelSfu(broadcast, modipDeg(modip, from));
    return { moment: { month, hourUt, modip, ccir: months.get(month)! }, levelSfu, from, to, tecu: rest[6] };
  });
}

function lookAngles(from, to) {
  const rad = Math.PI / 180;
  const [a, b, turn] = [from.latitudeDeg * rad, to.latitudeDeg * rad, (to.longitudeDeg - from.longitudeDeg) * rad];
  const east = Math.cos(b) * Math.sin(turn);
  const north = Math.cos(a) * Math.sin(b) - Math.sin(a) * Math.cos(b) * Math.cos(turn);
  const up =
    Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * Math.cos(turn) - 6371.2 / (6371.2 + to.heightM / 1000);
  return { azimuthDeg: Math.atan2(east, north) / rad, elevationDeg: Math.atan2(up, Math.hypot(east, north)) / rad };
}

describeCorpus('NeQuick G', () => {
  it.each(['High', 'Mid', 'Low'].flatMap((name) => [name, `${name}Expanded`]))('meets the %s vectors', (name) => {
    const errors = vectors(`benchmark${name}`).map(({ moment, levelSfu, from, to, tecu }) =>
      Math.abs(slantTecu(new NeQuick(moment, levelSfu), from, to) - tecu),
    );
    expect(errors.length).toBeGreaterThanOrEqual(36);
    expect(Math.max(...errors)).toBeLessThan(0.01);
  });

  it("finds the broadcast level again from a vector's TEC", () => {
    for (const { moment, levelSfu, from, to, tecu } of vectors('benchmarkMid')) {
      const found = adapt(moment, from, [{ ...lookAngles(from, to), tecu }]);
      expect(Math.abs(found!.levelSfu - levelSfu)).toBeLessThan(0.5);
    }
  });

  it.each([0.001, 900])('finds no level for %s TECU', (tecu) => {
    const [{ moment, from }] = vectors('benchmarkMid');
    expect(adapt(moment, from, [{ azimuthDeg: 0, elevationDeg: 90, tecu }])).toBeUndefined();
  });
});
