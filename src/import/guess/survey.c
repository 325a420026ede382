#include "import/guess/survey.h"

#include "base/bits.h"
#include "import/guess/header.h"

/* The order settles a tie. */
static const char delimiters[] = {'\t', ';', ',', '|', SM_WHITESPACE};

/* Hive's and ASCII's own, which no label holds, and then those that are tried when nothing else
 * splits the rows. */
static const char *const control_delimiters[] = {"\1", "\x1F"};
static const char *const rare_delimiters[] = {"||", "::", "->", "--", ":", "~", "^"};

typedef struct fitness {
    size_t score, columns;
    bool all_numeric, commas_only_in_weights;
} fitness;

/* Rows score for sharing the most common width, and again for holding a possible weight. */
static fitness fitness_of(const sm_shapes *self)
{
    fitness best = {0};
    for (size_t model = 0; model < self->count; model++) {
        fitness candidate = {0, self->rows[model].count, true, true};
        for (const sm_shape *row = self->rows; row < self->rows + self->count; row++) {
            if (row->count != candidate.columns || row->filled < 2)
                continue;
            bool possible = row->filled == 2 || row->numeric & ~(uint64_t)SM_END_COLUMNS;
            /* Under a header of many names, an empty cell is a matrix's. */
            const bool hole = row->second_empty && (self->rows[0].numeric || row->count < 4);
            candidate.score += possible && !hole ? 2 : 1;
            candidate.all_numeric &= row->all_numeric || !row->numeric;
            candidate.commas_only_in_weights &= !row->comma_in_ends && row->filled > 2;
        }
        if (candidate.score > best.score)
            best = candidate;
    }
    return best;
}

/* "1 2 3,5" and "1 2<tab>3" split evenly both ways, and are three numbers. In "gi|12 gi|34" the
 * pipes belong to the labels. */
static bool whitespace_wins_tie(fitness whitespace, fitness other, char delimiter)
{
    if (delimiter == '|')
        return true;
    return other.columns == 2 && whitespace.columns > 2 &&
           (delimiter == ',' ? whitespace.commas_only_in_weights : whitespace.all_numeric);
}

static void set_delimiter(sm_dialect *dialect, const char *text)
{
    dialect->delimiter = text[0];
    dialect->rest = text[1] ? text + 1 : NULL;
}

/* Sets the first that splits all rows alike, if any does. */
static bool try_delimiters(sm_shapes *self, sm_sample sample, const char *const *texts,
                           size_t count)
{
    const sm_dialect before = self->dialect;
    for (size_t i = 0; i < count; i++) {
        set_delimiter(&self->dialect, texts[i]);
        sm_measure_shapes(self, sample);
        size_t even = 0;
        while (even < self->count && self->rows[even].count == self->rows[0].count &&
               self->rows[even].filled > 1 && !self->rows[even].second_empty)
            even++;
        if (even > 0 && even == self->count)
            return true;
    }
    self->dialect = before;
    return false;
}

/* Lists differ in length, so an even split says nothing of theirs. */
static bool splits_most_rows(const sm_shapes *self)
{
    size_t split = 0;
    for (size_t i = 0; i < self->count; i++)
        split += self->rows[i].count > 1;
    return 2 * split >= self->count && split > 0;
}

static void choose_delimiter(sm_shapes *self, sm_sample sample, size_t candidates)
{
    char chosen = delimiters[candidates == SM_COUNT_OF(delimiters) ? candidates - 1 : 2];
    fitness best = {0};
    if (try_delimiters(self, sample, control_delimiters, SM_COUNT_OF(control_delimiters)))
        return;
    for (size_t i = 0; i < candidates; i++) {
        self->dialect.delimiter = delimiters[i];
        sm_measure_shapes(self, sample);
        if (self->options->format == SM_FORMAT_RANKED && splits_most_rows(self))
            return;
        if (self->count > 0 && self->options->header != SM_NO &&
            sm_find_header_by_names(self) != SM_NO_HEADER &&
            !self->rows[self->count - 1].second_empty)
            return;
        fitness fit = fitness_of(self);
        bool tie = fit.score == best.score && delimiters[i] == SM_WHITESPACE;
        if (fit.score > best.score || (tie && whitespace_wins_tie(fit, best, chosen))) {
            best = fit;
            chosen = delimiters[i];
        }
    }
    self->dialect.delimiter = chosen;
    sm_measure_shapes(self, sample);
    const bool unsplit =
        self->count > 0 && (self->rows[0].filled < 2 || self->rows[0].second_empty);
    if (unsplit)
        try_delimiters(self, sample, rare_delimiters, SM_COUNT_OF(rare_delimiters));
}

typedef struct outline {
    size_t lines, boxed, in_brackets, nested, with_tuples;
    char bracket;
    bool ruled, rule_under_first;
} outline;

static bool holds_any(const char *text, const char *end, const char *characters)
{
    while (text < end && !strchr(characters, *text))
        text++;
    return text < end;
}

static void see_line(outline *found, sm_field line)
{
    const char *end =
        line.text + line.length - (line.length > 1 && line.text[line.length - 1] == ',');
    found->lines++;
    found->boxed += line.length > 2 && *line.text == '|' && end[-1] == '|';
    if (sm_closing_bracket(line.text, end) == end - 1) {
        found->in_brackets++;
        found->nested += holds_any(line.text + 1, end - 1, "([\'");
        found->bracket = *line.text;
        return;
    }
    const char *open = line.text;
    while (open < end &&
           ((*open != '(' && *open != '[') || (open > line.text && !strchr(" ,;", open[-1]))))
        open++;
    const char *closing =
        open < end && !holds_any(line.text, end, "\t\"") && !holds_any(line.text, open, "{")
            ? sm_closing_bracket(open, end)
            : NULL;
    found->with_tuples += closing && holds_any(open, closing, ",");
}

/* What stands around the fields, seen before it is known what stands between them. */
static outline outline_of(sm_sample sample, bool comments, sm_row *row)
{
    outline found = {0};
    while (found.lines < SM_SHAPED_ROWS &&
           sm_sample_next(&sample, (sm_dialect){SM_WHOLE_LINE, .comments = comments}, row)) {
        const sm_decoration kind = sm_decoration_of(row->fields[0], &(uint64_t){0});
        found.ruled |= kind == SM_RULE && found.lines <= 1;
        found.rule_under_first |= kind == SM_RULE && found.lines == 1;
        if (kind == SM_UNDECORATED)
            see_line(&found, row->fields[0]);
    }
    return found;
}

sm_survey sm_survey_table(sm_sample sample, const sm_options *options, char delimiter, sm_row *row)
{
    sm_shapes self = {
        options,
        {.comments = options->comments != SM_NO, .literal_quotes = options->quotes == SM_NO},
        sm_sample_is_dump(sample, row),
        row,
        .count = 0};
    const outline around =
        self.dump ? (outline){0} : outline_of(sample, self.dialect.comments, row);
    const bool guessed = !*options->delimiter && options->format != SM_FORMAT_TSV && !delimiter;
    const bool in_brackets = guessed && around.lines > 0 && around.in_brackets == around.lines;
    self.dialect.frame = (char)(in_brackets                                    ? around.bracket
                                : around.ruled && around.boxed == around.lines ? '|'
                                                                               : 0);
    self.dialect.brackets = guessed && 2 * around.with_tuples > around.lines;
    if (*options->delimiter)
        set_delimiter(&self.dialect, options->delimiter);
    else if (!guessed || self.dump)
        self.dialect.delimiter =
            (char)(delimiter && options->format != SM_FORMAT_TSV ? delimiter : '\t');
    else if (self.dialect.frame == '|')
        self.dialect.delimiter = '|';
    else
        choose_delimiter(&self, sample,
                         SM_COUNT_OF(delimiters) - (options->format == SM_FORMAT_CSV));
    sm_measure_shapes(&self, sample);
    sm_survey survey = {self.dialect, self.dump, around.ruled,
                        .bracketed = in_brackets && around.nested > 0};
    size_t header = sm_find_header(&self);
    if (header == SM_NO_HEADER && around.rule_under_first && around.lines > 1 &&
        options->header != SM_NO)
        header = 0;
    if (header != SM_NO_HEADER) {
        survey.has_header = true;
        survey.title_rows = header;
        survey.row_names = sm_heads_row_names(&self, header);
    }
    return survey;
}

bool sm_survey_next(const sm_survey *survey, sm_sample *sample, sm_row *row)
{
    const bool decorated = sm_survey_is_decorated(survey);
    sm_sample start = *sample;
    sm_dialect spaces = survey->dialect;
    if (!sm_sample_next_in_table(sample, survey->dialect, decorated, row))
        return false;
    spaces.delimiter = SM_WHITESPACE;
    return row->count > 1 || survey->has_header || survey->dialect.delimiter != '\t' ||
           sm_sample_next_in_table(&start, spaces, decorated, row);
}
