import java.io.*;
import java.nio.file.*;
import java.util.*;
import org.apache.lucene.analysis.*;
import org.apache.lucene.analysis.core.KeywordTokenizer;
import org.apache.lucene.analysis.util.CharTokenizer;
import org.apache.lucene.search.suggest.*;
import org.apache.lucene.search.suggest.analyzing.*;
import org.apache.lucene.store.*;

/**
 * Times one of Lucene's suggesters: java Suggest fuzzy|infix TABLE QUERIES FOLDER. For each query that it answers within a minute,
 * it prints the least nanoseconds of a few rounds, and the number of results.
 */
public class Suggest {
    static final int ROUNDS = 3;

    public static void main(String[] args) throws IOException {
        boolean isFuzzy = args[0].equals("fuzzy");
        Analyzer analyzer = new Analyzer() {
            protected TokenStreamComponents createComponents(String field) {
                Tokenizer tokens = isFuzzy
                        ? new KeywordTokenizer()
                        : CharTokenizer.fromSeparatorCharPredicate(c -> Character.isWhitespace(c) || c == '-');
                return new TokenStreamComponents(tokens, new LowerCaseFilter(tokens));
            }
        };
        Directory folder = FSDirectory.open(Path.of(args[3]));
        // A suggester for each number of edits, which strawl chooses by the query's length.
        Lookup[] byEdits = new Lookup[3];
        if (isFuzzy) {
            ByteArrayOutputStream saved = new ByteArrayOutputStream();
            byEdits[0] = new AnalyzingSuggester(
                    folder, "sort", analyzer, analyzer, AnalyzingSuggester.PRESERVE_SEP, 256, -1, true);
            byEdits[0].build(names(args[1]));
            byEdits[0].store(saved);
            for (int edits = 1; edits <= 2; edits++) {
                byEdits[edits] = new FuzzySuggester(
                        folder, "sort", analyzer, analyzer, AnalyzingSuggester.PRESERVE_SEP, 256, -1, true,
                        edits, true, 0, 0, true);
                byEdits[edits].load(new ByteArrayInputStream(saved.toByteArray()));
            }
        } else {
            Arrays.fill(byEdits, new AnalyzingInfixSuggester(folder, analyzer, analyzer, 4, true, true, false));
            byEdits[0].build(names(args[1]));
        }

        List<String> queries = Files.readAllLines(Path.of(args[2]));
        long[] least = new long[queries.size()];
        int[] found = new int[queries.size()];
        Arrays.fill(least, Long.MAX_VALUE);
        // A slow suggester answers only the first queries. It is warm after a small part of that time.
        long deadline = System.nanoTime() + 60_000_000_000L;
        for (int round = 0; round < ROUNDS; round++) {
            for (int i = 0; i < least.length && System.nanoTime() < deadline; i++) {
                String query = queries.get(i);
                Lookup lookup = byEdits[Math.min(query.codePointCount(0, query.length()) / 3, 2)];
                long began = System.nanoTime();
                found[i] = lookup.lookup(query, false, 10).size();
                least[i] = Math.min(least[i], System.nanoTime() - began);
            }
        }
        for (int i = 0; i < least.length && least[i] < Long.MAX_VALUE; i++) {
            System.out.println(least[i] + " " + found[i]);
        }
    }

    /** Each name and alias of the table, with its weight. */
    static InputIterator names(String table) throws IOException {
        StringBuilder lines = new StringBuilder();
        Files.lines(Path.of(table)).skip(1).map(line -> line.split("\t")).forEach(cells -> {
            for (String name : (cells[1] + (cells.length > 5 ? "|" + cells[5] : "")).split("\\|")) {
                if (!name.isBlank()) {
                    lines.append(name).append('\t').append(cells[2]).append('\n');
                }
            }
        });
        return new FileDictionary(new StringReader(lines.toString())).getEntryIterator();
    }
}
