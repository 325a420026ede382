/* Each pair of columns gets a score: what binds the two, less what speaks against each as an end.
 * The best pair must beat the default, and then the kind of evidence gives the verdict. */
#include "import/guess/ends.h"

#include "base/bits.h"
#include "import/guess/format.h"

#include <math.h>
#include <stdio.h>

/* Whole numbers coincide by chance, so they must share this much. */
#define TELLING_OVERLAP 0.25

enum { ENOUGH_ROWS = 8, LARGEST_RATING = 10, MOST_GRADES = 32 };

/* In rising order. Ends are now and then like the first few, and hardly ever like the grave ones.
 */
typedef enum flaw {
    FLAWLESS,
    CONSTANT,
    ROW_NUMBERS,
    TALLIES,
    GRADES,
    TIMES,
    DATES,
    FRACTIONS,
    QUANTITIES,
    ARROWS,
    FIRST_GRAVE = DATES
} flaw;

static const char *const flaw_phrases[] = {"",
                                           "has one value only",
                                           "counts the rows",
                                           "looks like a tally",
                                           "holds a few small numbers in no order",
                                           "holds times",
                                           "holds dates",
                                           "holds fractions",
                                           "is named like a weight",
                                           "holds arrows"};

typedef struct pair {
    size_t ends[2];
    flaw flaws[2], worst;
    bool named, shares;
    int score;
} pair;

static const sm_column_profile *values(const sm_table_guess *guess, size_t column)
{
    return sm_column(&guess->profile, column);
}

bool sm_holds_times(const sm_table_guess *guess, size_t column)
{
    const sm_column_profile *own = values(guess, column);
    const sm_field name = sm_name_of(guess, column);
    if (own->kind == SM_DATE || name.length == 0)
        return own->kind == SM_DATE || sm_holds_unix_times(own);
    return sm_names_time(name) &&
           (sm_holds_unix_times(own) || sm_holds_years(own) || sm_field_is(name, "timestamp"));
}

bool sm_numbers_the_rows(const sm_table_guess *guess, size_t column)
{
    const sm_column_profile *own = values(guess, column);
    return own->counts_rows &&
           (own->values >= ENOUGH_ROWS || sm_names_row_number(sm_name_of(guess, column)) ||
            (column == 0 && own->values > 2 && own->least <= 1));
}

/* Small numbers in front, of which the least is the commonest, as from `sort | uniq -c`. */
static bool holds_tallies(const sm_table_guess *guess, size_t column)
{
    const sm_column_profile *own = values(guess, column);
    if (column > 0 || own->kind != SM_WHOLE || guess->has_names || guess->width != 3)
        return false;
    return guess->profile.uniq_counts ||
           (own->least == 1 && own->runs > own->distinct && 3 * own->at_least >= own->values &&
            4 * own->distinct <= values(guess, 1)->distinct &&
            sm_overlap(values(guess, 1), values(guess, 2)) >= TELLING_OVERLAP);
}

static bool span_one_range(const sm_column_profile *a, const sm_column_profile *b)
{
    const double slack = (fmin(a->most, b->most) - fmax(a->least, b->least)) / 8;
    return a->kind == SM_WHOLE && b->kind == SM_WHOLE && fabs(a->least - b->least) <= slack &&
           fabs(a->most - b->most) <= slack;
}

/* A few grades in no order, beside two columns of ids that are much alike. */
static bool holds_grades(const sm_table_guess *guess, size_t column)
{
    const sm_column_profile *own = values(guess, column);
    if (own->kind != SM_WHOLE || own->distinct > MOST_GRADES || own->runs <= 2 * own->distinct ||
        sm_names_identifier(sm_name_of(guess, column)))
        return false;
    const size_t width = sm_min(guess->width, SM_PROFILED_COLUMNS);
    for (size_t first = 0; first < width; first++)
        for (size_t second = first + 1; second < width; second++) {
            const sm_column_profile *a = values(guess, first), *b = values(guess, second);
            if (3 * own->distinct <= sm_min(a->distinct, b->distinct) && span_one_range(a, b))
                return true;
        }
    return false;
}

static flaw flaw_of(const sm_table_guess *guess, size_t column)
{
    const sm_column_profile *own = values(guess, column);
    if (own->kind == SM_ARROW)
        return ARROWS;
    if (own->kind != SM_TEXT && sm_names_quantity(sm_name_of(guess, column)))
        return QUANTITIES;
    if (own->kind == SM_FRACTION || own->kind == SM_DATE)
        return own->kind == SM_DATE ? DATES : FRACTIONS;
    if (sm_holds_times(guess, column))
        return TIMES;
    if (holds_tallies(guess, column))
        return TALLIES;
    if (holds_grades(guess, column))
        return GRADES;
    return sm_numbers_the_rows(guess, column) ? ROW_NUMBERS
           : sm_is_constant(own)              ? CONSTANT
                                              : FLAWLESS;
}

static pair judge(const sm_table_guess *guess, size_t first, size_t second)
{
    const sm_column_profile *a = values(guess, first), *b = values(guess, second);
    pair result = {.ends = {first, second},
                   .flaws = {flaw_of(guess, first), flaw_of(guess, second)}};
    result.worst = result.flaws[result.flaws[1] > result.flaws[0]];
    result.named = sm_are_siblings(sm_name_of(guess, first), sm_name_of(guess, second));
    const double overlap = a->kind == b->kind && a->kind != SM_DATE ? sm_overlap(a, b) : 0;
    /* A few categories on both sides, such as yes and no, are no vertices. */
    result.shares = a->distinct * b->distinct >= guess->profile.rows / 2 &&
                    (a->kind == SM_WHOLE ? overlap >= TELLING_OVERLAP : overlap > 0);
    result.score = 8 * result.named + result.shares * (a->kind == SM_WHOLE ? 3 : 6) +
                   2 * (a->kind == b->kind) + (second == first + 1);
    for (int end = 0; end < 2; end++)
        result.score -= result.flaws[end] >= FIRST_GRAVE ? 16 : result.flaws[end] ? 4 : 0;
    return result;
}

static bool may_be_end(const sm_table_guess *guess, const sm_columns *usual, size_t column)
{
    return column != usual->weight &&
           (values(guess, column)->kind != SM_UNSEEN || guess->profile.rows == 0);
}

/* Among those that keep an end that an option fixes. Counts the pairs without a grave flaw. */
static pair best_pair(const sm_table_guess *guess, const sm_columns *usual, size_t barred,
                      pair best, size_t *fit)
{
    const sm_options *options = guess->options;
    const size_t width = sm_min(guess->width, SM_PROFILED_COLUMNS);
    const size_t fixed = *options->source_column   ? usual->ends[0]
                         : *options->target_column ? usual->ends[1]
                                                   : SM_NO_COLUMN;
    for (size_t first = guess->first; first < width; first++)
        for (size_t second = first + 1; second < width; second++) {
            if (!may_be_end(guess, usual, first) || !may_be_end(guess, usual, second) ||
                first == barred || second == barred ||
                (fixed != SM_NO_COLUMN && first != fixed && second != fixed))
                continue;
            pair other = judge(guess, first, second);
            *fit += other.worst < FIRST_GRAVE;
            if (other.worst >= FIRST_GRAVE || other.score <= best.score)
                continue;
            best = other;
            if (*options->source_column ? second == fixed : first == fixed)
                best = judge(guess, other.ends[1], other.ends[0]);
        }
    return best;
}

/* "701 pp 702", as in Cytoscape's SIF, or "a -> b". */
static sm_verdict weigh_connector(const sm_table_guess *guess)
{
    const sm_column_profile *left = values(guess, 0), *middle = values(guess, 1),
                            *right = values(guess, 2);
    if (guess->reading->has_header || guess->width < 3 || *guess->options->target_column ||
        *guess->options->source_column || (middle->kind != SM_TEXT && middle->kind != SM_ARROW))
        return SM_DEFAULT_STANDS;
    if (sm_has_extension(guess->evidence->name, ".sif"))
        return SM_OTHER_IS_RIGHT;
    if (middle->kind == SM_TEXT &&
        (left->kind != right->kind || middle->distinct > right->distinct ||
         middle->distinct == middle->values || sm_overlap(left, middle) > 0 ||
         (sm_overlap(left, right) == 0 && (middle->distinct > 1 || right->distinct < 3))))
        return SM_DEFAULT_STANDS;
    /* Users, things and their ratings look much the same. */
    const bool ratings =
        middle->kind == SM_TEXT && right->kind == SM_WHOLE && right->most <= LARGEST_RATING;
    if (ratings && (middle->distinct >= right->distinct || left->most > 2 * LARGEST_RATING))
        return SM_DEFAULT_STANDS;
    const bool unshared = middle->kind == SM_TEXT && sm_overlap(left, right) < TELLING_OVERLAP &&
                          right->kind == SM_WHOLE;
    return ratings || unshared || guess->survey.dump ? SM_OTHER_IS_LIKELY : SM_OTHER_IS_RIGHT;
}

static bool has_column(const pair *ends, size_t column)
{
    return ends->ends[0] == column || ends->ends[1] == column;
}

static size_t variety(const sm_table_guess *guess, const pair *ends)
{
    return sm_min(values(guess, ends->ends[0])->distinct, values(guess, ends->ends[1])->distinct);
}

/* Nothing rules the default out. Is the other still worth a warning? */
static bool is_likely(const sm_table_guess *guess, const pair *usual, const pair *other,
                      size_t third)
{
    const bool numbers = values(guess, other->ends[0])->kind == SM_WHOLE;
    const bool takes_weight = has_column(other, third);
    const size_t flawed = usual->ends[usual->flaws[1] > usual->flaws[0]];
    const bool is_path =
        values(guess, usual->ends[0])->counts_rows && values(guess, usual->ends[1])->counts_rows;
    if (guess->profile.uniq_counts && usual->worst == TALLIES)
        return true;
    if (usual->named || is_path || (usual->shares && values(guess, flawed)->kind != SM_WHOLE))
        return false;
    const bool shares =
        other->shares &&
        (!numbers ||
         (guess->profile.rows >= ENOUGH_ROWS &&
          (!takes_weight || (usual->worst == ROW_NUMBERS && !has_column(other, flawed)))));
    const bool overlaps = has_column(other, usual->ends[0]) || has_column(other, usual->ends[1]);
    if ((other->named || shares) &&
        (overlaps || usual->worst || variety(guess, other) >= variety(guess, usual)))
        return true;
    if (!usual->worst || has_column(other, flawed))
        return false;
    if (usual->worst == CONSTANT)
        return guess->profile.complete && guess->has_names && !takes_weight;
    if (usual->worst == ROW_NUMBERS)
        return guess->has_names ? !takes_weight || sm_names_row_number(sm_name_of(guess, flawed))
                                : guess->width > 3 && !sm_holds_times(guess, 3);
    return usual->worst == TALLIES || usual->worst == GRADES || guess->has_names ||
           guess->width > 3 || other->shares;
}

/* "source" may say where a row came from, and "target" what a model is to learn. Such a note has
 * few values, none of them the other end's, and a more varied column stands where an end would. */
static bool replace_note(const sm_table_guess *guess, const sm_columns *usual, size_t third,
                         sm_other_ends *result)
{
    const size_t *ends = usual->ends;
    const bool later = values(guess, ends[1])->distinct < values(guess, ends[0])->distinct;
    const size_t note = ends[later], few = values(guess, note)->distinct;
    if (sm_overlap(values(guess, ends[0]), values(guess, ends[1])) > 0 || few > MOST_GRADES ||
        *guess->options->source_column || *guess->options->target_column)
        return false;
    const pair other = best_pair(guess, usual, note, (pair){.worst = ARROWS}, &(size_t){0});
    const bool bound = (other.named || other.shares) && variety(guess, &other) > 3 * few - 2;
    const bool in_place =
        values(guess, other.ends[other.ends[0] == ends[!later]])->distinct > few &&
        2 * few <= values(guess, note)->values && ends[1] != ends[0] + 1 &&
        has_column(&other, ends[!later]) && other.ends[1] <= sm_max(ends[0], ends[1]);
    if (other.worst || !(bound || in_place) ||
        (has_column(&other, third) && sm_holds_numbers(values(guess, third))))
        return false;
    *result = (sm_other_ends){SM_OTHER_IS_LIKELY, .ends = {other.ends[0], other.ends[1]}};
    snprintf(result->reason.text, sizeof result->reason.text,
             "%.100s has so few values that it may be a note", sm_column_shown(guess, note).text);
    return true;
}

static sm_verdict verdict_on(const sm_table_guess *guess, const pair *usual, const pair *other,
                             size_t third, size_t fit)
{
    const bool bound =
        other->named || (other->shares && values(guess, other->ends[0])->kind != SM_WHOLE);
    if (third != SM_NO_COLUMN && values(guess, third)->kind == SM_TEXT &&
        values(guess, third)->numbers == 0 && !usual->named)
        return bound && !usual->shares ? SM_OTHER_IS_RIGHT : SM_DEFAULT_IS_WRONG;
    if (usual->worst < FIRST_GRAVE)
        return is_likely(guess, usual, other, third) ? SM_OTHER_IS_LIKELY : SM_DEFAULT_STANDS;
    /* Versions, such as 1.1 and 1.10. */
    if (usual->worst == FRACTIONS && usual->shares)
        return bound ? SM_OTHER_IS_LIKELY : SM_DEFAULT_STANDS;
    if (!guess->has_names || guess->survey.dump)
        return SM_OTHER_IS_LIKELY;
    /* Sales by day and shop. */
    if (usual->worst == DATES && !bound && has_column(other, third) && !other->shares &&
        values(guess, other->ends[0])->kind != values(guess, other->ends[1])->kind)
        return SM_DEFAULT_STANDS;
    if (bound || (fit == 1 && usual->worst == QUANTITIES))
        return SM_OTHER_IS_RIGHT;
    return usual->worst == QUANTITIES ? SM_DEFAULT_IS_WRONG : SM_OTHER_IS_LIKELY;
}

sm_other_ends sm_weigh_ends(const sm_table_guess *guess, const sm_columns *usual, size_t third)
{
    sm_other_ends result = {
        weigh_connector(guess), {0, 2}, {"column 2 seems to join its neighbours"}};
    if (guess->evidence->preamble->konect || sm_ends_are_declared(guess, usual) ||
        (*guess->options->source_column && *guess->options->target_column))
        return (sm_other_ends){SM_DEFAULT_STANDS, .ends = {0}};
    if (result.verdict != SM_DEFAULT_STANDS && usual->weight != 0 && usual->weight != 2)
        return result;
    size_t fit = 0, known[2];
    pair ends = judge(guess, usual->ends[0], usual->ends[1]);
    ends.named |=
        guess->has_names && sm_find_ends(&guess->names, SM_MAX_COLUMNS, known) != SM_ENDS_UNNAMED &&
        has_column(&ends, known[0] + guess->shift) && has_column(&ends, known[1] + guess->shift);
    if (ends.named && ends.worst < FIRST_GRAVE && replace_note(guess, usual, third, &result))
        return result;
    const pair other = best_pair(guess, usual, SM_NO_COLUMN, ends, &fit);
    result = (sm_other_ends){SM_DEFAULT_STANDS, .ends = {other.ends[0], other.ends[1]}};
    if (other.score == ends.score)
        return result;
    result.verdict = verdict_on(guess, &ends, &other, third, fit);
    const size_t flawed = ends.ends[ends.flaws[1] > ends.flaws[0]];
    if (ends.worst)
        snprintf(result.reason.text, sizeof result.reason.text, "%.100s %s",
                 sm_column_shown(guess, flawed).text, flaw_phrases[ends.worst]);
    else
        snprintf(result.reason.text, sizeof result.reason.text, "%.100s and %.100s %s",
                 sm_column_shown(guess, other.ends[0]).text,
                 sm_column_shown(guess, other.ends[1]).text,
                 other.named    ? "are named alike"
                 : other.shares ? "share values"
                                : "are more alike");
    return result;
}
