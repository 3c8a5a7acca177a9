// What can be chosen. Each has the fields that it takes, with their labels, and inputs to start from.

const ONE = { pattern: "Pattern", text: "Text" };
const MANY = { patterns: "Patterns, one on each line", text: "Text" };
const HASH = { base: "Base", modulus: "Modulus" };
const BLANK = { patterns: [], text: "", base: "31", modulus: "101", transpositions: false };

const WORST = {
  naive: { patterns: ["aaaaaaab"], text: `${"a".repeat(31)}b` },
  // Each b sends it back through every border.
  kmp: { patterns: ["aaaaaaaa"], text: "aaaaaaab".repeat(4) },
  // Nearly every character is compared twice: it fails one match, and extends the next.
  z: { patterns: ["ab"], text: "a".repeat(32) },
  // Modulo 2 with an odd base, a hash only says whether the codes add up to an even number.
  "rabin-karp": { patterns: ["aaaaaaac"], text: "a".repeat(32), modulus: "2" },
};

const ALGORITHMS = new Map(Object.entries({
  naive: {
    name: "Naive search", fields: ONE,
    presets: { Example: { patterns: ["abab"], text: "abacababab" }, "Worst case": WORST.naive },
  },
  kmp: {
    name: "Knuth-Morris-Pratt", fields: ONE,
    presets: { Example: { patterns: ["ababc"], text: "abababcababc" }, "Worst case": WORST.kmp },
  },
  z: {
    name: "Z algorithm", fields: ONE,
    presets: { Example: { patterns: ["aabaa"], text: "aabaabaaxaabaa" }, "Worst case": WORST.z },
  },
  "rabin-karp": {
    name: "Rabin-Karp", fields: { ...ONE, ...HASH },
    presets: {
      Example: { patterns: ["26"], text: "31415926535", base: "10", modulus: "11" },
      "Worst case": WORST["rabin-karp"],
    },
  },
  race: {
    name: "Race of those four", fields: { ...ONE, ...HASH },
    presets: {
      Example: { patterns: ["abaab"], text: "abaababaabaababaababa" },
      "Plain English": { patterns: ["rain"], text: "the rain in spain stays on the plain" },
      "Worst for naive": WORST.naive,
      "Worst for KMP": WORST.kmp,
      "Worst for Z": WORST.z,
      "Worst for Rabin-Karp": WORST["rabin-karp"],
    },
  },
  trie: {
    name: "Trie", fields: { patterns: "Words, one on each line" },
    presets: { Example: { patterns: ["to", "tea", "ten", "inn"] } },
  },
  "aho-corasick": {
    name: "Aho-Corasick", fields: MANY,
    presets: { Example: { patterns: ["he", "she", "his", "hers"], text: "ushers share his shelf" } },
  },
  filter: {
    name: "Filter and verify (strawl)", fields: MANY,
    presets: {
      Example: { patterns: ["cat", "cart", "frog"], text: "a frown, a cat and a frog" },
      "More patterns than groups": {
        patterns: ["ant", "bee", "cat", "dog", "elk", "fox", "gnu", "hen", "owl", "cow", "bat"],
        text: "a bet on a cog, an owl or a cot",
      },
    },
  },
  manacher: { name: "Manacher", fields: { text: "Text" }, presets: { Example: { text: "abacabab" } } },
  "suffix-automaton": { name: "Suffix automaton", fields: { text: "Text" }, presets: { Example: { text: "abcbc" } } },
  "edit-distance": {
    name: "Edit distance", fields: { pattern: "From", text: "To", transpositions: "A swap is one edit" },
    presets: {
      Example: { patterns: ["kitten"], text: "sitting" },
      "A swap": { patterns: ["recieve"], text: "receive", transpositions: true },
    },
  },
}));
