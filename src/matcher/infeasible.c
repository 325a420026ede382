/* Why no matching obeys the rules, in the user's labels. */
#include "matcher/matcher.h"

#include <shadowmatch/rules.h>

enum { NAMED = 3 };

typedef struct party {
    const uint32_t *vertices;
    size_t count;
    bool right;
} party;

static const char *noun_of(const sm_matcher *matcher, party who)
{
    static const char *const plurals[] = {"vertices", "sources", "targets"};
    return who.count == 1 ? sm_side_name(matcher->had_sides, who.right)
                          : plurals[matcher->had_sides ? 1 + who.right : 0];
}

static void name_some(party who, const sm_source *source, sm_error *error)
{
    const size_t named = who.count <= NAMED + 1 ? who.count : NAMED;
    for (size_t i = 0; i < named; i++) {
        char digits[SM_LABEL_DIGITS_SIZE];
        const uint32_t vertex = who.vertices[i];
        const sm_label label = source && vertex < source->facts.vertices
                                   ? sm_source_label_of(source, vertex)
                                   : (sm_label){NULL, vertex};
        sm_error_append(error, "%s%.60s", i ? ", " : " (", sm_label_spelled(label, digits).text);
    }
    if (named < who.count)
        sm_error_append(error, " and %zu more", who.count - named);
    sm_error_append(error, ")");
}

static void tell_of_room(const sm_matcher *matcher, party needy, const sm_source *source,
                         sm_error *error)
{
    const sm_shortfall *shortfall = &matcher->driver.shortfall;
    const party partners = {needy.vertices + needy.count, shortfall->partner_count, !needy.right};
    const char *them = needy.count == 1 ? "it" : "them";
    if (partners.count == 0 && shortfall->room == 0) {
        sm_error_append(error, ", and no usable edge is left for %s", them);
        return;
    }
    if (partners.count == 0) {
        sm_error_append(error, ", and can get at most %" PRIu64, shortfall->room);
    } else {
        if (partners.count == 1)
            sm_error_append(error, ", and the one %s", noun_of(matcher, partners));
        else
            sm_error_append(error, ", and the %zu %s", partners.count, noun_of(matcher, partners));
        sm_error_append(error, " that can take %s", them);
        name_some(partners, source, error);
        if (matcher->had_sides)
            sm_error_append(error, " %s room for %" PRIu64, partners.count == 1 ? "has" : "have",
                            shortfall->room);
        else
            sm_error_append(error, " and their own edges give room for %" PRIu64, shortfall->room);
    }
    sm_error_append(error, ", which is %" PRIu64 " too few", shortfall->need - shortfall->room);
}

void sm_matcher_explain(const sm_matcher *matcher, const sm_source *source, sm_error *error)
{
    const sm_shortfall *shortfall = &matcher->driver.shortfall;
    const party needy = {shortfall->vertices.data, shortfall->needy_count, matcher->needy_right};
    if (!matcher->fell_short)
        return;
    if (needy.count == 1)
        sm_error_set(error, SM_BAD_DATA, SM_INFEASIBLE "this %s", noun_of(matcher, needy));
    else
        sm_error_set(error, SM_BAD_DATA, SM_INFEASIBLE "these %zu %s", needy.count,
                     noun_of(matcher, needy));
    name_some(needy, source, error);
    sm_error_append(error, " %s %" PRIu64 " %s", needy.count == 1 ? "needs" : "need",
                    shortfall->need, shortfall->need == 1 ? "pair" : "pairs");
    tell_of_room(matcher, needy, source, error);
}

void sm_matcher_note_shortfall(sm_matcher *matcher, sm_error *error)
{
    const sm_shortfall *shortfall = &matcher->driver.shortfall;
    const sm_problem *problem = &matcher->driver.problem;
    if (shortfall->needy_count == 0 || matcher->driver.passes == 0)
        return;
    matcher->fell_short = true;
    matcher->had_sides = problem->right;
    matcher->needy_right =
        problem->right && problem->right[*(const uint32_t *)shortfall->vertices.data];
    sm_matcher_explain(matcher, NULL, error);
}

bool sm_matcher_infeasibility(const sm_matcher *matcher, sm_infeasibility *reason,
                              size_t reason_size)
{
    const sm_shortfall *shortfall = &matcher->driver.shortfall;
    const uint32_t *needy = shortfall->vertices.data;
    const sm_infeasibility own = {
        shortfall->need,          shortfall->room, shortfall->needy_count,
        shortfall->partner_count, needy,           needy ? needy + shortfall->needy_count : NULL};
    memcpy(reason, &own, sm_min(reason_size, sizeof own));
    return matcher->spent && own.need > own.room;
}
