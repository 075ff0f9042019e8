// The build puts the package's own bundle here, as mediabunny.js.
export * from 'mediabunny';
