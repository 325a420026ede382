/* A certificate read from a file, as docs/certificate.md specifies it. Nothing in the file is taken
 * on trust: the sizes of the sets and the bound are worked out here. This folder shares no code
 * with the solvers, so that a fault of theirs cannot hide itself. */
#ifndef SM_CHECK_CERTIFICATE_H
#define SM_CHECK_CERTIFICATE_H

#include "base/pair_table.h"
#include "base/wide.h"
#include "check/listing.h"
#include "source/capacity_table.h"

#include <shadowmatch/edgefile.h>

/* A y or z in 8 bytes: itself if it is from 0 to below SM_LARGE_VALUE, and else that or
 * SM_NEGATIVE_VALUE plus its place among the dual's large values. */
typedef uint64_t sm_stored_value;
#define SM_LARGE_VALUE ((uint64_t)1 << 63)
#define SM_NEGATIVE_VALUE ((uint64_t)3 << 62)

/* Each y, z, bonus and step is below 2 to the first power in magnitude, and so any edge's cover
 * below 2 to the second. */
enum { SM_VALUE_BITS = 190, SM_COVER_BITS = SM_VALUE_BITS + 34 };

typedef struct sm_certified_set {
    sm_wide z_within; /* its own z and that of each set around it */
    uint32_t parent, size, depth;
    uint32_t jump; /* a set around it, such that any is reached in logarithmically many steps */
} sm_certified_set;

typedef struct sm_certified_vertex {
    sm_stored_value y;
    uint64_t line; /* the line is 0 without a row */
    uint32_t set;
} sm_certified_vertex;

/* Set 0 holds everything and has z = 0. Vertex 0 stands for all that are not listed, and the
 * others follow by place. */
typedef struct sm_certified_dual {
    sm_wide bonus, step, bound;
    bool has_negative_y;
    int exponent; /* values count units of 2 to this power */
    sm_certified_set *sets;
    sm_certified_vertex *vertices;
    size_t set_count, large_count;
    sm_pair_table pairs; /* the stored z + 1, by vertices */
    sm_region set_memory, vertex_memory, large_values;
} sm_certified_dual;

static inline sm_wide sm_certified_value(const sm_certified_dual *dual, sm_stored_value stored)
{
    return stored < SM_LARGE_VALUE
               ? sm_wide_of(stored)
               : ((const sm_wide *)dual->large_values.data)[stored & ~SM_NEGATIVE_VALUE];
}

typedef struct sm_certified_needs {
    uint32_t minimum, forced;
} sm_certified_needs;

typedef struct sm_forced_row {
    uint64_t line;
    uint32_t places[2];
} sm_forced_row;

#define SM_FORBIDDEN_ROW ((uint64_t)1 << 63)

/* The rules that it assumes. Vertices are numbered as in a dual. */
typedef struct sm_certified_rules {
    sm_pair_table barred; /* the number of a forced pair + 1, or SM_FORBIDDEN_ROW + the line */
    sm_forced_row *forced;
    size_t forced_count, minimums;
    int spread; /* as in sm_proof */
    sm_region needs, forced_memory;
} sm_certified_rules;

static inline sm_certified_needs sm_needs_of(const sm_certified_rules *rules, uint32_t vertex)
{
    const sm_certified_needs *needs = rules->needs.data;
    return vertex < rules->needs.size / sizeof *needs ? needs[vertex] : (sm_certified_needs){0};
}

static inline bool sm_is_spread(const sm_certified_rules *rules, bool right)
{
    return rules->spread == (right ? SM_PROOF_SPREADS_TARGETS : SM_PROOF_SPREADS_SOURCES);
}

static inline bool sm_has_certified_rules(const sm_certified_rules *rules)
{
    return rules->minimums > 0 || rules->spread || rules->barred.count > 0;
}

enum { SM_OF_WEIGHTS, SM_OF_PAIRS };

/* All zeros is empty. */
typedef struct sm_certificate {
    sm_certified_dual duals[2];
    long double worth; /* of a pair; infinite if pairs come first */
    sm_listing listing;
    uint64_t version;
    bool minimizes;
    size_t dual_count;
    sm_capacity_table *given; /* the user's capacities, which overrule its own, or NULL */
    sm_region capacities;     /* by place, each + 1; 0 without a row */
    sm_region lines;          /* by place, where it was first named */
    bool has_capacities;
    sm_certified_rules rules;

    uint64_t rows, dual_rows;
    size_t rule_kind; /* of the last such row, in the order that they must have */
    bool ended;
} sm_certificate;

/* The path must outlive the certificate, which is to be freed whether or not this succeeds. The
 * caller sets `given`. */
sm_status sm_certificate_load(sm_certificate *certificate, const char *path,
                              const sm_file_header *header, const sm_options *options,
                              sm_error *error);
void sm_certificate_free(sm_certificate *certificate);

/* The user's, or else the certificate's, or else 1. */
uint64_t sm_certified_capacity(const sm_certificate *certificate, sm_label label, bool right);

/* The y of two vertices, numbered as in `vertices`, and the z of the pair and of the sets that hold
 * both. */
sm_wide sm_certified_cover(const sm_certified_dual *dual, uint32_t u, uint32_t v);

#endif
