// The chips' registers, as docs/chips.md has them.

/** @typedef {[name: string, subaddress: number, firstBit: number, bits: number]} Field */
/** @typedef {{part: string, address: number, fields: Field[]}} Chip */

/**
 * @param {string} name
 * @param {number} first
 * @param {number} bits
 * @returns {Field[]}
 */
function forEachGun(name, first, bits) {
  return ['red', 'green', 'blue'].map((gun, index) => [`${name}, ${gun}`, first + index, 0, bits]);
}

/** @type {Field[]} */
const PHILIPS_SWITCHES = [['FPOL', 0, 3, 1], ['DISV', 0, 2, 1], ['DISO', 0, 1, 1]];

/** @type {Record<string, Chip>} By the value of preamp.chip. */
export const PREAMPLIFIERS = {
  tda4887: {part: 'TDA4887PS', address: 0x44, fields: [
    ['Contrast', 2, 0, 8], ['Brightness', 1, 0, 8], ['OSD contrast', 3, 0, 4], ...forEachGun('Gain', 4, 8),
    ...forEachGun('Black', 7, 8), ['AC black level', 10, 0, 3], ['Pedestal', 11, 0, 2], ['BRI', 0, 6, 1],
    ...PHILIPS_SWITCHES]},
  tda4886: {part: 'TDA4886', address: 0x44, fields: [
    ['Contrast', 2, 0, 6], ['Brightness', 1, 0, 6], ['OSD contrast', 3, 0, 4], ...forEachGun('Gain', 4, 6),
    ...forEachGun('Black', 7, 8), ['BLH', 0, 4, 2], ['PEDST', 0, 0, 1], ...PHILIPS_SWITCHES]},
  tda9206: {part: 'TDA9206', address: 0x6e, fields: [
    ['Contrast', 1, 0, 8], ['Brightness', 2, 0, 8], ...forEachGun('Drive', 3, 8), ['DC level', 6, 0, 4],
    ['OSD contrast', 7, 0, 4], ['Clamp source', 8, 0, 1], ['Clamp width', 8, 1, 2], ['Soft blanking', 8, 3, 3],
    ['See-through', 8, 6, 1]]},
};

/** @type {Chip[]} */
export const OTHER_CHIPS = [
  {part: 'TDA4856', address: 0x46, fields: [
    ['HSIZE', 1, 0, 8], ['HPOS', 7, 0, 8], ['VSIZE', 8, 0, 7], ['VPOS', 13, 0, 7], ['VGAIN', 10, 0, 6],
    ['VOFFS', 14, 0, 4], ['HPIN', 15, 0, 6], ['HPINBAL', 11, 0, 6], ['HTRAP', 3, 0, 6], ['HPARAL', 9, 0, 6],
    ['HCORT', 4, 0, 6], ['HCORB', 2, 0, 6], ['VLIN', 5, 4, 4], ['VLINBAL', 5, 0, 4], ['HFOCUS', 12, 0, 5],
    ['HFOCAD', 12, 6, 2], ['VFOCUS', 14, 4, 4], ['HMOIRE', 6, 0, 6], ['VMOIRE', 0, 0, 6], ['VOVSCN', 15, 6, 1],
    ['VSC', 2, 6, 1], ['ACD', 4, 6, 1], ['MOD', 8, 7, 1], ['VBLK', 9, 7, 1], ['CLAMP', 9, 6, 1],
    ['BLKDIS', 10, 6, 1], ['FHMULT', 11, 7, 1], ['AGCDIS', 11, 6, 1], ['SOFTST', 0x1a, 1, 1], ['STDBY', 0x1a, 0, 1]]},
  {part: 'TDA4821P', address: 0x3a, fields: [['Mclk', 0x20, 0, 3]]},
];

/** @type {Record<string, {unit: string, probes: string[]}>} */
export const PROBES = {
  'Preamplifier': {unit: 'V', probes: ['preamp.r', 'preamp.g', 'preamp.b']},
  'Input': {unit: 'V', probes: ['input.r', 'input.g', 'input.b']},
  'Cathodes': {unit: 'V', probes: ['cathode.r', 'cathode.g', 'cathode.b']},
  'Beams': {unit: 'µA', probes: ['beam.r', 'beam.g', 'beam.b']},
  'FOCUS': {unit: 'V', probes: ['focus']},
  'EWDRV': {unit: 'V', probes: ['ewdrv']},
  'CLBL': {unit: 'V', probes: ['clbl']},
};
