// What can be chosen. Each has the fields that it takes, with their labels, and inputs to start from.
// `ownInput` says that its input is no ordinary text, and `repeats` what becomes of a repeated line.

const ONE = { pattern: "Pattern", text: "Text" };
const MANY = { patterns: "Patterns, one on each line", text: "Text" };
const HASH = { base: "Base", modulus: "Modulus" };
const BLANK = { patterns: [], text: "", base: "31", modulus: "101", count: "3", transpositions: false };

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
      // The table saves nothing here, and each a is compared twice. Z makes the same comparisons as KMP until the
      // pattern no longer fits, so it can only share the last place.
      "Worst for KMP": { patterns: ["abbbbbbb"], text: "a".repeat(32) },
      "Worst for Z": { patterns: ["abbbbbbb"], text: "a".repeat(25) + "b".repeat(7) },
      "Worst for Rabin-Karp": WORST["rabin-karp"],
    },
  },
  trie: {
    name: "Trie", fields: { patterns: "Words, one on each line" }, repeats: "the trie stores it once, and counts it again",
    presets: { Example: { patterns: ["to", "tea", "ten", "inn"] } },
  },
  completion: {
    name: "Completion in a weighted trie", ownInput: true, repeats: "its weights add up",
    fields: { patterns: "A word=weight on each line", text: "Typed so far", count: "How many" },
    presets: {
      Example: { patterns: ["to=7", "tea=3", "ten=9", "tent=4", "inn=8"], text: "t", count: "2" },
      "Nothing typed yet": { patterns: ["car=2", "cart=6", "cat=9", "do=5", "dog=7"], count: "3" },
    },
  },
  "longest-prefix": {
    name: "Binary trie: longest prefix", ownInput: true, repeats: "the trie stores it once",
    fields: { patterns: "Bit prefixes, one on each line", text: "Address, in bits" },
    presets: {
      Example: { patterns: ["0", "10", "1011", "10100"], text: "101011" },
      "A default route": { patterns: ["*", "00", "110"], text: "1110" },
    },
  },
  "xor-max": {
    name: "Binary trie: greatest XOR", ownInput: true, fields: { text: "Numbers from 0 to 255" },
    presets: { Example: { text: "3 10 5 14" }, "Six numbers": { text: "3 10 5 25 2 8" } },
  },
  "aho-corasick": {
    name: "Aho-Corasick", fields: MANY, repeats: "each of its occurrences is reported again",
    presets: { Example: { patterns: ["he", "she", "his", "hers"], text: "ushers share his shelf" } },
  },
  filter: {
    name: "Filter and verify (strawl)", fields: MANY, repeats: "the filter takes it once",
    presets: {
      Example: { patterns: ["cat", "cart", "frog"], text: "a frown, a cat and a frog" },
      "More patterns than groups": {
        patterns: ["ant", "bee", "cat", "dog", "elk", "fox", "gnu", "hen", "owl", "cow", "bat"],
        text: "a bet on a cog, an owl or a cot",
      },
    },
  },
  manacher: { name: "Manacher", fields: { text: "Text" }, presets: { Example: { text: "abacabab" } } },
  "suffix-array": {
    name: "Suffix array", fields: { pattern: "Pattern, if any", text: "Text" },
    presets: {
      Example: { patterns: ["ana"], text: "banana" },
      "More repeats": { patterns: ["ssi"], text: "mississippi" },
    },
  },
  "suffix-automaton": { name: "Suffix automaton", fields: { text: "Text" }, presets: { Example: { text: "abcbc" } } },
  "edit-distance": {
    name: "Edit distance", fields: { pattern: "From", text: "To", transpositions: "A swap is one edit" },
    presets: {
      Example: { patterns: ["kitten"], text: "sitting" },
      "A swap": { patterns: ["recieve"], text: "receive", transpositions: true },
    },
  },
}));
