// Stands in for an optional package. Left unresolved, it would be looked for on the user's disk.
module.exports = undefined;
