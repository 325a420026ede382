/* What each input means, or why it is refused. */
#include "support/test.h"

#include <dirent.h>

#define MATRIX "%%MatrixMarket matrix coordinate "

#define ARRAY "%%MatrixMarket matrix array "

typedef struct example {
    const char *text, *settings;
    const char *expected; /* the dump with | for tabs and ; for newlines, or part of the message */
} example;

static reading read_example(example input)
{
    write_text("in", input.text);
    return read_graph("in", input.settings);
}

static void assert_edges(reading got, const char *expected, const char *input)
{
    require(got.status == SM_OK, "%s: %s", input, got.error.message);
    for (char *c = got.text.data; *c; c++)
        *c = (char)(*c == '\t' ? '|' : *c == '\n' ? ';' : *c);
    require(strcmp(got.text.data, expected) == 0, "%s gave %s", input, got.text.data);
    free(got.text.data);
}

static void assert_refusal(reading got, const char *cause, const char *input)
{
    require(got.status == SM_BAD_DATA, "%s gave %s", input, got.text.data);
    assert_contains(got.error.message, cause);
    free(got.text.data);
}

TEST(every_format_fixture_holds_the_same_square)
{
    DIR *folder = opendir(fixture("formats"));
    require(folder, "no fixtures");
    int count = 0;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        char path[4096];
        if (entry->d_name[0] == '.')
            continue;
        snprintf(path, sizeof path, "%s/%s", fixture("formats"), entry->d_name);
        assert_edges(read_graph(path, strstr(entry->d_name, "u32u32f32") ? "format=u32u32f32" : ""),
                     "1|2|3.5;1|4|2;2|3|4;3|4|1200.25;", path);
        count++;
    }
    closedir(folder);
    assert_true(count >= 17);
}

TEST(inputs_that_are_read)
{
    static const example examples[] = {
        {"a b\rb c", "", "a|b|1;b|c|1;"},
        {"1 1 9\n1 2 0\n1 3 -2\n1 4 1\n", "", "1|4|1;"},
        {"1 3 -2\n", "abs=yes", "1|3|2;"},
        {"1 1 2\n", "bipartite=yes", "1|1|2;"},
        {"1 2 0.1\n", "weights=f32", "1|2|0.10000000149011612;"},
        {"007 7\n-5 +5\n", "", "007|7|1;-5|+5|1;"},
        {"1 2 3 # why\n2 #3 4\n", "", "1|2|3;2|#3|4;"},
        {"#a #b 3\n", "comments=no", "\"#a\"|#b|3;"},
        {"% nothing\n\n", "", ""},
        {"New York,Los Angeles\nBoston,New York\n", "",
         "New York|Los Angeles|1;Boston|New York|1;"},
        {"a, b\tc;d\t1\n", "", "a, b|c;d|1;"},
        {"\"two\nlines\",\" x \",2\n", "", "\"two;lines\"|\" x \"|2;"},
        {"Zo\xEB,\xC4\xE0,2\n", "", "Zo\xEB|\xC4\xE0|2;"},
        {"1 2\t3\n2\t\t3\t\t4\n", "", "1|2|3;2|3|4;"},
        {"1 2 3,5\n2 3 1,250\n", "", "1|2|3.5;2|3|1.25;"},
        {"1\t2\t1,250\n", "decimal=comma", "1|2|1.25;"},
        {"gi|12 gi|34\n", "", "gi|12|gi|34|1;"},
        {"sep=|\n1|2|3\n", "", "1|2|3;"},
        {"1,2,3,\n2,3,4,\n", "", "1|2|3;2|3|4;"},
        {"user item rating\n1 2 3\n", "", "1|2|3;"},
        {"source target 5\n", "", "source|target|5;"},
        {"node1 node2\nnode2 node3\n", "", "node1|node2|1;node2|node3|1;"},
        {"hero1,hero2\nann,bob\n", "", "ann|bob|1;"},
        {"go from\nfrom to\n", "", "go|from|1;from|to|1;"},
        {"My graph\nsource target\na b\n", "", "a|b|1;"},
        {"left,right\nann,bob\n", "header=yes", "ann|bob|1;"},
        {"from,to\na,b\n", "header=no", "from|to|1;a|b|1;"},
        {",0,1,2\n0,7,8,9\n", "", "7|8|9;"},
        {"score,target,source\n3,b,a\n", "", "a|b|3;"},
        {"when,from_account,to_account,WEIGHT\n9,a,b,2\n", "", "a|b|2;"},
        {"a,b,c,d\n1,2,3,4\n", "weight-column=D", "1|2|4;"},
        {"a,b,c,d\n1,2,3,4\n", "weight-column=none", "1|2|1;"},
        {"1 2 3 4\n", "source-column=4 target-column=3 weight-column=1", "4|3|1;"},
        {"# source target time weight\n1 2 99 3\n", "", "1|2|3;"},
        {"# edges from here to there\n1 2 3 4 5\n", "", "1|2|3;"},
        {"1 2 {}\n2 3 {'color': 'red'}\n", "", "1|2|1;2|3|1;"},
        {"1 2 {'cost': 5, 'weight': 1}\n", "weight-column=cost", "1|2|5;"},
        {MATRIX "complex hermitian\n2 2 1\n2 1 3 -4\n", "", "2|1|5;"},
        {MATRIX "pattern general\n1 2 1\n1 1\n", "", "1|1|1;"},
        {MATRIX "real symmetric\n2 2 2\n1 1 7\n2 1 3\n", "bipartite=yes", "1|1|7;2|1|3;1|2|3;"},
        {MATRIX "real skew-symmetric\n2 2 1\n2 1 -3\n", "bipartite=yes", "1|2|3;"},
        {MATRIX "real general\n4000000000 4000000000 1\n4000000000 1 2\n", "", "4000000000|1|2;"},
        {MATRIX "real skew-symmetric\n3 3 2\n2 1 -3\n3 1 4\n", "", "1|2|3;3|1|4;"},
        {ARRAY "real general\n2 3\n1\n2\n0\n4\n5\n6\n", "", "1|1|1;2|1|2;2|2|4;1|3|5;2|3|6;"},
        {ARRAY "integer symmetric\n3 3\n9\n2\n3\n9\n5\n9\n", "", "2|1|2;3|1|3;3|2|5;"},
        {ARRAY "real skew-symmetric\n3 3\n-2\n3\n-5\n", "", "1|2|2;3|1|3;2|3|5;"},
        {ARRAY "complex general\n1 2\n3 4\n0 0\n", "weight-column=none", "1|1|1;"},
        {"p asn 4 2\nn 1\nn 2\na 1 3 5\na 2 4 6\n", "", "1|3|5;2|4|6;"},
        {"p edge 2 1\nd 2 L2\nv 0 0\nv 1 1\nx MAXLENGTH 2\ne 1 2\n", "", "1|2|1;"},
        {"3 7 100\n2 2\n1 1 3\n2 3\n", "format=metis", "1|2|1;1|2|1;2|3|1;"},
        {"0 2\n3 0\n", "format=matrix", "1|2|2;2|1|3;"},
        {"1 2\n3 4\n5 0\n", "format=matrix", "1|1|1;1|2|2;2|1|3;2|2|4;3|1|5;"},
        {"a,b\n0,2\n,7\n", "format=matrix", "a|b|2;"},
        {"a b\nb 1 2\na 3 4\n", "format=matrix", "b|a|1;a|b|4;"},
        {"id,1,2\n1,5,NA\n3,0,7\n", "format=matrix missing=NA", "1|1|5;3|2|7;"},
        {"0,1\n0,2.5\n1.5,0\n", "format=matrix", "0|1|2.5;1|0|1.5;"},
        {"x;1;2,5\ny;0;3\n", "format=matrix", "x|1|1;x|2|2.5;y|2|3;"},
        {"42.0 4.3e1\n+7 007.50\n-0 9007199254740993.0\n1e19 1e\n", "numeric-labels=yes",
         "42|43|1;7|7.5|1;0|9007199254740993|1;10000000000000000000|1e|1;"},
        {"1 2 -999\n0 3 4\n2 3 5\n", "missing=-999 missing=0", "2|3|5;"},
        {"a<>b<c<>2\n", "delimiter=<>", "a|b<c|2;"},
        {"a b\1c\n", "delimiter=\\001", "a b|c|1;"},
        {"junk \"\n\n1 2\n", "skip-rows=1", "1|2|1;"},
        {"2 2 1\n1 2 5\n", "format=mtx", "1|2|5;"},
        {"c it's \"quoted\np edge 3 2\nn 1 5\ne 1 2\nc\ne 2 3\n", "", "1|2|1;2|3|1;"},
        {"3 1 111 2\n1 5 6 2 9\n% note\n1 5 6 1 9\n1 5 6\n", "format=metis", "1|2|9;"},
        {"3 1 100\n1\n1 3\n1 2", "format=metis", "2|3|1;"},
        {"\1\1\1\1\2\1\1\1", "format=u32u32", "16843009|16843010|1;"},
        {"\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFE\xFF\xFF\xFF\xFF\xFF\xFF\xFF", "format=i64i64",
         "-1|-2|1;"},
    };
    for (size_t i = 0; i < SM_COUNT_OF(examples); i++)
        assert_edges(read_example(examples[i]), examples[i].expected, examples[i].text);
}

TEST(inputs_that_are_refused)
{
    static const example examples[] = {
        {"", "", "in: the file is empty"},
        {"1 2 1\n2 3 n/a\n", "", "in:2: weight \"n/a\" is not a number"},
        {"ann bob n/a\ncy dee 2\n", "", "in:1: weight"},
        {"ann bob heavy\nbob cy 2\n", "", "in:1: weight"},
        {"1 2 \x1B[31m\n", "", "\"\\x1B[31m\""},
        {"1 2 inf\n", "", "in:1: weight \"inf\" is not a finite"},
        {"1 2 1e-400\n", "", "beyond the range"},
        {"1 2 1e-70\n", "weights=f32", "in:1: weight 1e-70 is beyond the range of f32"},
        {"1 2\n2 3 1\n", "", "in:2: this row has a weight"},
        {"1 2 {'weight': 1}\n2 3 {}\n", "", "in:2: this row has no weight"},
        {"1 2 {'weight': 1}\n2 3 {'weight}\n", "", "in:2: \"{'weight}\" is not a dictionary"},
        {"source,target,weight\n1,2,3,5\n", "", "in:2: this row has 4 fields"},
        {"source,target\n1,2\nsource,target\n", "", "in:3: the header is repeated"},
        {"source,target,weight\n\"a\nb\",c,1\n,c,1\n", "", "in:4: the source label is empty"},
        {"id,source,target\n1,a,b\n", "", "\"id\", \"source\", \"target\""},
        {"from,to,weight,Weight\n1,2,3,4\n", "", "two columns are named weight"},
        {"from,to,w\n1,2,3\n", "weight-column=cost", "no column is named \"cost\""},
        {"1\t2\t1,234\n", "", "--decimal"},
        {"1;2;3,5\n2;3;1.234\n", "", "in:2: weight \"1.234\""},
        {"a,b\n\"c,d\n", "", "in:2: a double quote opens"},
        {"% bip unweighted\n% 3 1 2\n1 1\n1 2\n", "", "declares 3 edges, but the file holds 2"},
        {MATRIX "real general\n2 2 1\n1 3 1\n", "", "in:3: vertex 3 is outside"},
        {MATRIX "real general\n2 2 1\n1 2 1\n2 1 1\n", "",
         "declares 1 entries, but the file holds 2"},
        {MATRIX "pattern general\n2 2 1\n1 2 1\n", "", "in:3: an entry of this matrix has 2"},
        {ARRAY "real general\n2 2\n5\n6\n7\n", "", "declares 4 entries, but the file holds 3"},
        {ARRAY "real symmetric\n1 1\n5\n6\n", "", "in:4: the header declares 1 entries"},
        {"3 3\n2\n3\n1\n", "format=metis", "one-way lists"},
        {"3 9 100\n2\n1 3\n2\n", "format=dimacs10", "declares 9 entries"},
        {"a,b\na,1,2\nb,3\n", "format=matrix", "in:3: this row of the matrix has 2 fields"},
        {",a,a\nx,1,2\n", "format=matrix", "in:1: two columns have the label \"a\""},
        {"1 2\n", "skip-rows=2", "ends within the rows to skip"},
        {"p sp 2 2\na 1 2 3\n", "", "declares 2 edges"},
        {"a 1 2 3\na 2 3 4\na 3 4 5\n", "", "is missing"},
        {"3 1\n2\n1 3\n2\n", "format=metis", "declares 1 edges"},
        {"2 1 1\n2 5\n1 6\n", "format=metis", "both of its ends"},
        {"2 1\n2\n1\n1\n", "format=metis", "in:4: the header declares 2 vertices"},
        {"9 1\n2\n1\n", "format=metis", "declares 9 vertices"},
        {"\1\1\1\1\2\1\1\1\1", "format=u32u32", "record 2 at byte 8"},
        {"\1\1\1\1\2\1\1\1\xFF\xFF\xFF\x7F", "format=u32u32f32",
         "record 1 at byte 0: the weight is NaN"},
        {"BZh91AY&SY", "", "bzip2 -dc"},
        {"\375"
         "7zXZ",
         "", "xz -dc"},
        {"PK\3\4edges.txt", "", "unzip -p"},
        {"PK\3\4xl/workbook.xml", "", "xlsx"},
        {"<!DOCTYPE html>\n", "", "HTML"},
        {"version https://git-lfs.github.com/spec/v1\nsize 9\n", "", "Git LFS"},
        {"\xFF\xFE\x31\xD8\x31\x31", "", "surrogate"},
    };
    for (size_t i = 0; i < SM_COUNT_OF(examples); i++)
        assert_refusal(read_example(examples[i]), examples[i].expected, examples[i].text);
}

TEST(what_was_guessed_or_passed_over_is_mentioned)
{
    static const example examples[] = {
        {"Survey\nFrom;To;Cost\n1;2;3,5\n", "", "passed over a title of 1 line"},
        {"From;To;Cost\n1;2;3,5\n", "",
         "\"From\" and \"To\", weight \"Cost\", decimal comma, not bipartite"},
        {"#a #b 3\nc d 1\n#e f 2\n", "",
         "in:1: comments that look like edges were passed over (2 in all)"},
        {"# Nodes: 2 Edges: 5\n1 2\n", "", "declares 5 edges, but the file has 1 rows"},
    };
    for (size_t i = 0; i < SM_COUNT_OF(examples); i++) {
        reading got = read_example(examples[i]);
        assert_contains(got.notices, examples[i].expected);
        free(got.text.data);
    }
}

TEST(the_name_decides_only_what_the_content_cannot)
{
    write_text("g.graph", "3 3\n2 3\n1 3\n1 2\n");
    assert_edges(read_graph("g.graph", ""), "1|2|1;1|3|1;2|3|1;", "a triangle");
    write_text("g.graph", "3 3\n2 3\n9 3\n1 2\n");
    assert_refusal(read_graph("g.graph", ""), "g.graph:3: vertex 9 is outside", "a bad triangle");
    write_text("g.graph", "1 2\n2 3\n3 4\n");
    assert_edges(read_graph("g.graph", ""), "1|2|1;2|3|1;3|4|1;", "a path");
    write_text("g.graph", "p edge 2 1\ne 1 2\n");
    assert_edges(read_graph("g.graph", ""), "1|2|1;", "DIMACS");
}

TEST(a_cut_archive_is_refused_unless_cut_between_members)
{
    static const char *const names[] = {"formats/members.gz", "formats/frames.zst"};
    for (size_t i = 0; i < SM_COUNT_OF(names); i++) {
        bytes archive = read_file(fixture(names[i]));
        size_t accepted = 0;
        for (size_t size = 4; size < archive.size; size++) {
            write_file("cut", archive.data, size);
            reading got = read_graph("cut", size % 2 ? "" : "threads=1");
            if (got.status == SM_OK)
                assert_edges(got, "1|2|3.5;1|4|2;", names[i]);
            else
                assert_refusal(got, size == 12 && i == 1 ? "empty" : "cut off", names[i]);
            accepted += got.status == SM_OK;
        }
        assert_int_equal(accepted, 1);
        free(archive.data);
    }
}

TEST(parts_make_one_graph_if_they_agree)
{
    write_text("a.csv", "source,target,weight\nx,y,1\n");
    write_text("b.tsv", "weight\tto\tfrom\n2\tz\ty\n");
    write_text("plain", "x z\n");
    write_text("sides", "% bip\n1 1 1\n");
    convert("b.tsv", "b.sme", "");
    assert_edges(read_parts((const char *[]){"a.csv", "b.tsv", "b.sme"}, 3, ""),
                 "x|y|1;y|z|2;y|z|2;", "parts");
    assert_refusal(read_parts((const char *[]){"a.csv", "plain"}, 2, ""),
                   "plain: this part has no weights", "parts");
    assert_refusal(read_parts((const char *[]){"a.csv", "sides"}, 2, ""),
                   "sides: this part is bipartite", "parts");
}

RUN_TESTS(cmocka_unit_test(every_format_fixture_holds_the_same_square),
          cmocka_unit_test(inputs_that_are_read), cmocka_unit_test(inputs_that_are_refused),
          cmocka_unit_test(what_was_guessed_or_passed_over_is_mentioned),
          cmocka_unit_test(the_name_decides_only_what_the_content_cannot),
          cmocka_unit_test(a_cut_archive_is_refused_unless_cut_between_members),
          cmocka_unit_test(parts_make_one_graph_if_they_agree))
