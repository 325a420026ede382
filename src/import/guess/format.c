#include "import/guess/format.h"

#include "base/bits.h"
#include "base/number.h"
#include "import/scan/cells.h"

static const sm_dialect lines = {SM_WHOLE_LINE, .comments = true},
                        words = {SM_WHITESPACE, .comments = true};

/* Their lines could pass for edges. Matched against the start of the first line, in any case. */
static const struct {
    const char *start, *name;
} text_formats[] = {
    {"<?xml", "XML, such as GraphML or GEXF"},
    {"<graphml", "GraphML"},
    {"<gexf", "GEXF"},
    {"<!doctype", "an HTML page, perhaps from a failed download"},
    {"<html", "an HTML page, perhaps from a failed download"},
    {"*vertices", "a Pajek file"},
    {"*network", "a Pajek file"},
    {"graph [", "GML"},
    {"creator \"", "GML"},
    {"strict graph", "Graphviz DOT"},
    {"strict digraph", "Graphviz DOT"},
    {"adjacencygraph", "a Ligra adjacency graph"},
    {"weightedadjacencygraph", "a Ligra adjacency graph"},
    {"{\"", "JSON"},
    {"[{\"", "JSON"},
    {"version https://git-lfs", "a Git LFS pointer whose file was not fetched"},
    {"```", "Markdown with a code fence"},
};

bool sm_has_extension(const char *path, const char *extension)
{
    size_t length = strlen(path), size = strlen(extension);
    const char *dot = strrchr(path, '.');
    const sm_field last = {.text = dot, .length = dot ? strlen(dot) : 0};
    if (sm_field_is(last, ".gz") || sm_field_is(last, ".zst") || sm_field_is(last, ".zstd"))
        length -= last.length;
    return length >= size && sm_same_letters(path + length - size, extension, size);
}

static bool are_counts(const sm_row *row, size_t first, size_t end)
{
    uint64_t count;
    for (size_t i = first; i < end; i++)
        if (i >= row->count ||
            !sm_parse_unsigned(row->fields[i].text, row->fields[i].length, &count))
            return false;
    return true;
}

static bool has_matrix_market_banner(sm_sample sample, sm_row *row)
{
    while (sm_sample_next(&sample, (sm_dialect){SM_WHOLE_LINE, .comments = false}, row)) {
        sm_field line = row->fields[0];
        size_t marks = 0;
        while (marks < line.length && (line.text[marks] == '%' || line.text[marks] == ' '))
            marks++;
        sm_field rest = {.text = line.text + marks, .length = line.length - marks};
        if (sm_field_starts_with(rest, "matrixmarket ") ||
            sm_field_starts_with(rest, "matrixmarket\t"))
            return true;
        if (marks == 0)
            break;
    }
    return false;
}

/* Also true for arcs that have lost their p line, which would pass for a star around "a". */
static bool is_dimacs(sm_sample sample, sm_row *row)
{
    size_t arcs = 0;
    for (sm_sample line = sample; sm_sample_next(&sample, lines, row); line = sample) {
        if (row->fields[0].text[0] == 'c')
            continue;
        if (!sm_sample_next(&line, words, row))
            return false;
        sm_field kind = row->fields[0];
        if (sm_field_is(kind, "p"))
            return !are_counts(row, 1, 2) && are_counts(row, 2, 4);
        bool arc = sm_field_is(kind, "a") ? row->count == 4 : sm_field_is(kind, "e");
        if (!arc || !are_counts(row, 1, 3) || kind.text[1] != ' ')
            return false;
        arcs++;
    }
    return arcs >= 3;
}

/* "digraph G {", also with the brace on the next line and under comments. */
static bool is_dot(sm_sample sample, sm_row *row)
{
    sm_field line;
    do {
        if (!sm_sample_next(&sample, lines, row))
            return false;
        line = row->fields[0];
    } while (sm_field_starts_with(line, "//") || sm_field_starts_with(line, "/*") ||
             sm_field_starts_with(line, "* ") || sm_field_is(line, "*/"));
    sm_field_skip(&line, "di");
    if (!sm_field_skip(&line, "graph") || (line.length > 0 && !strchr(" \t{\"", *line.text)))
        return false;
    const char *brace = memchr(line.text, '{', line.length);
    if (brace)
        return brace + 1 == line.text + line.length || !strchr("'\"}", brace[1]);
    return sm_sample_next(&sample, lines, row) && *row->fields[0].text == '{';
}

/* "# vertex", then its neighbours, one a line and perhaps with a weight. Unlike the sections of an
 * edge list, its headings come back as labels. */
static bool is_lgl(sm_sample sample, const char *name, sm_row *row)
{
    enum { ROWS = 512 };
    uint64_t headings[ROWS], neighbours[ROWS];
    size_t heading_count = 0, count = 0, single = 0, named = 0;
    while (heading_count + count < ROWS &&
           sm_sample_next(&sample, (sm_dialect){SM_WHITESPACE, .comments = false}, row)) {
        const bool heading = sm_field_is(row->fields[0], "#");
        if (row->count > 2 ||
            (heading ? row->count < 2
                     : heading_count == 0 || (row->count == 2 && !sm_is_numeric(row->fields[1]))))
            return false;
        *(heading ? &headings[heading_count++] : &neighbours[count++]) =
            sm_field_hash(row->fields[heading]);
        single += row->count == 1;
        named += !heading && !sm_is_numeric(row->fields[0]);
    }
    if (count > 0 && sm_has_extension(name, ".lgl"))
        return true;
    for (size_t i = 0; (single > 0 || named == count) && i < heading_count * count; i++)
        if (headings[i / count] == neighbours[i % count])
            return true;
    return false;
}

static bool is_keyword_line(sm_field line, const char *keyword)
{
    if (!sm_field_skip(&line, keyword))
        return false;
    while (sm_field_skip(&line, " ") || sm_field_skip(&line, "\t"))
        continue;
    return sm_field_skip(&line, ":");
}

/* Lines of "KEYWORD : value", with the dimension among them, and then a section. */
bool sm_is_tsplib(sm_sample sample, sm_row *row)
{
    bool has_dimension = false;
    while (sm_sample_next(&sample, lines, row)) {
        const sm_field line = row->fields[0];
        has_dimension |= is_keyword_line(line, "dimension");
        if (memmem(line.text, line.length, "_SECTION", strlen("_SECTION")))
            return has_dimension;
        if (!memchr(line.text, ':', line.length))
            break;
    }
    return false;
}

/* Rows of "voters: order", or in the older layout a count and the alternatives above
 * "voters,order". Gives the start of a pipe that leads to the first, or NULL for any other text.
 * PrefLib's matching data has the same comments, but plain edges. */
static const char *preflib_pipe(sm_sample sample, const char *name, sm_row *row)
{
    static const char *const extensions[] = {".soc", ".soi", ".toc", ".toi", ".cat"};
    bool marked = false;
    for (size_t i = 0; i < SM_COUNT_OF(extensions); i++)
        marked |= sm_has_extension(name, extensions[i]);
    while (sm_sample_next(&sample, (sm_dialect){':', .literal_quotes = true}, row)) {
        if (!sm_field_starts_with(row->fields[0], "#"))
            return !marked || !are_counts(row, 0, 1) || row->count > 2 ? NULL
                   : row->count == 2                                   ? ""
                                     : "awk 'NR==1 {n=$1} NR>n+2 {sub(/,/,\":\"); print}' | ";
        marked |= sm_field_is(row->fields[0], "# number alternatives");
    }
    return NULL;
}

#define PREFLIB_TO_EDGES                                                                           \
    "awk -F: '!/^#/ {for (k=0; k<$1; k++) {v++; r=1; n=split($2,a,\",\"); for (i=1; i<=n; i++) "   \
    "{t+=gsub(/[{]/,\"\",a[i]); t-=gsub(/[}]/,\"\",a[i]); if (a[i]~/[0-9]/) print \"voter\" v, "   \
    "a[i]+0, r; r+=!t}}}'"

static const char *name_of_other_format(sm_sample sample, const char *name, sm_row *row)
{
    if (is_dot(sample, row))
        return "Graphviz DOT";
    if (is_lgl(sample, name, row))
        return "LGL, with a heading above each vertex's neighbours";
    if (!sm_sample_next(&sample, lines, row))
        return NULL;
    for (size_t i = 0; i < SM_COUNT_OF(text_formats); i++)
        if (sm_field_starts_with(row->fields[0], text_formats[i].start))
            return text_formats[i].name;
    return NULL;
}

/* Rows as wide as the first, `row`, that fit it as a METIS header neither in their number nor in
 * their vertices. One such fault alone may be damage, and is left to be reported. */
static bool is_plainly_edge_list(sm_sample rest, sm_row *row)
{
    const size_t width = row->count;
    uint64_t vertices = 0, rows = 0, first;
    bool out_of_range = false;
    sm_parse_unsigned(row->fields[0].text, row->fields[0].length, &vertices);
    for (; sm_sample_next(&rest, words, row); rows++) {
        if (row->count != width)
            return false;
        out_of_range |= !sm_parse_unsigned(row->fields[0].text, row->fields[0].length, &first) ||
                        first == 0 || first > vertices;
    }
    /* Under an fmt, a line may start with a vertex weight, and blank lines are not counted here. */
    return out_of_range && (rows > vertices || (width == 2 && rows < vertices));
}

static sm_format format_by_name(sm_sample sample, sm_row *row, const char *path)
{
    if (!sm_sample_next(&sample, words, row) || !are_counts(row, 0, row->count))
        return SM_FORMAT_AUTO;
    if (row->count == 3 && sm_has_extension(path, ".mtx"))
        return SM_FORMAT_MATRIX_MARKET;
    bool metis = sm_has_extension(path, ".graph") || sm_has_extension(path, ".mgraph") ||
                 sm_has_extension(path, ".metis");
    return metis && row->count >= 2 && row->count <= 4 && !is_plainly_edge_list(sample, row)
               ? SM_FORMAT_METIS
               : SM_FORMAT_AUTO;
}

sm_status sm_guess_format(sm_sample sample, const char *name, sm_row *row, sm_format *format,
                          sm_error *error)
{
    *format = format_by_name(sample, row, name);
    if (*format == SM_FORMAT_AUTO && sm_sample_is_dump(sample, row))
        return SM_OK;
    if (sm_is_tsplib(sample, row))
        return SM_FAIL(error, SM_BAD_DATA,
                       "%s: this is TSPLIB, which is read as the only input, and needs --points "
                       "unless it is a plain file",
                       name);
    const char *preflib = preflib_pipe(sample, name, row);
    if (preflib)
        return SM_FAIL(
            error, SM_BAD_DATA,
            "%s: these are PrefLib's orders; for an edge from each voter to each choice, with its "
            "rank as the weight, pipe the file through `%s%s` and say --bipartite --minimize",
            name, preflib, PREFLIB_TO_EDGES);
    if (has_matrix_market_banner(sample, row))
        *format = SM_FORMAT_MATRIX_MARKET;
    else if (is_dimacs(sample, row))
        *format = SM_FORMAT_DIMACS;
    const char *other = *format == SM_FORMAT_AUTO ? name_of_other_format(sample, name, row) : NULL;
    return other ? SM_FAIL(error, SM_BAD_DATA,
                           "%s: this is %s; shadowmatch needs a plain edge list or CSV (if it is "
                           "one, say --format edgelist or csv)",
                           name, other)
                 : SM_OK;
}
