#include "import/scan/preamble.h"

#include "base/number.h"

static bool count_at(const sm_row *words, size_t i, uint64_t *count)
{
    return i < words->count &&
           sm_parse_unsigned(words->fields[i].text, words->fields[i].length, count);
}

/* "% bip unweighted", then perhaps "% edges left right". SNAP has "# Nodes: n Edges: m". */
static void read_comment(sm_preamble *preamble, const sm_row *words, bool percent,
                         uint64_t position)
{
    const sm_field *word = words->fields;
    if (words->count == 0)
        return;
    bool bipartite = sm_field_is(word[0], "bip");
    if (percent && words->count <= 3 && !preamble->konect &&
        (bipartite || sm_field_is(word[0], "sym") || sm_field_is(word[0], "asym"))) {
        preamble->konect = true;
        preamble->bipartite = bipartite;
        preamble->undirected = sm_field_is(word[0], "sym");
        preamble->dynamic = words->count > 1 && sm_field_is(word[1], "dynamic");
    } else if (preamble->konect && position == 1 && words->count == 3) {
        preamble->konect_counted = count_at(words, 0, &preamble->declared_edges) &&
                                   count_at(words, 1, &preamble->declared_sides[0]) &&
                                   count_at(words, 2, &preamble->declared_sides[1]);
    } else if (!preamble->konect && words->count == 4 && sm_field_is(word[0], "nodes:") &&
               sm_field_is(word[2], "edges:")) {
        preamble->snap_counted = count_at(words, 3, &preamble->declared_edges);
    }
}

/* "#tag #other" or "#tag,other,3". The delimiter is not known yet. */
static bool looks_like_edge(sm_field comment)
{
    size_t fields = 1, last = 0;
    bool second_tag = false;
    for (size_t i = 0; i + 1 < comment.length; i++)
        if (strchr(" \t,;", comment.text[i])) {
            last = i + 1;
            second_tag |= ++fields == 2 && comment.text[last] == '#';
        }
    double weight;
    return comment.length > 0 && !strchr(" \t#%", *comment.text) &&
           (second_tag ||
            (fields == 3 && sm_parse_number(comment.text + last, comment.length - last, '.',
                                            &weight) == SM_NUMBER_OK));
}

/* A tab would be trimmed as padding, which leaves "sep=" alone. */
static char separator_named(sm_field line)
{
    if (line.length > 5 || !sm_field_starts_with(line, "sep="))
        return 0;
    return (char)(line.length == 5 ? line.text[4] : '\t');
}

sm_status sm_read_preamble(sm_text *text, sm_preamble *preamble, sm_error *error)
{
    sm_row *row = &text->row;
    text->dialect.delimiter = SM_WHOLE_LINE;
    for (uint64_t comments = 0;;) {
        SM_TRY(sm_text_peek(text, error));
        sm_field line = row->fields[0];
        char separator =
            (char)(row->filled > 0 && !preamble->delimiter ? separator_named(line) : 0);
        if (separator && strchr(",;|\t", separator)) {
            preamble->delimiter = separator;
        } else if (text->ended || row->filled > 0) {
            /* KONECT mixes spaces and tabs in one row. Network Repository's copies use commas. */
            if (preamble->konect && !text->ended && !memchr(line.text, ',', line.length))
                preamble->delimiter = SM_WHITESPACE;
            return SM_OK;
        }
        sm_text_accept(text);
        if (!row->comment)
            continue;
        if (looks_like_edge(line))
            sm_count_edge_like_comment(preamble, text->line);
        if (line.length > 0) {
            preamble->names_length = line.length <= sizeof preamble->names ? line.length : 0;
            memcpy(preamble->names, line.text, preamble->names_length);
        }
        if (sm_split_row(line.text, line.length, true,
                         (sm_dialect){SM_WHITESPACE, .comments = false}, row) == SM_SPLIT_OK)
            read_comment(preamble, row, line.text[-1] == '%', comments);
        comments++;
    }
}
