#include "solve/flow/scaling.h"

#include "solve/flow/bids.h"
#include "solve/flow/distances.h"

#include <stdlib.h>

enum {
    SHRINK = 8,
    SCANS_BETWEEN_UPDATES = 6,
    UPDATES_BEFORE_COARSER = 2,
    SCANS_OF_A_QUIET_PHASE = 3,
    SAMPLE = 63,
    WORK_BETWEEN_REPORTS = 1 << 22
};

typedef struct scaling {
    sm_network *network;
    const sm_options *options;
    sm_bids bids;
    sm_distances distances;
    sm_units coarsest; /* to which epsilon may still rise */
    sm_units step;     /* of which all gains are multiples */
    uint64_t phases, report_at;
} scaling;

static int compare_units(const void *a, const void *b)
{
    return (*(const sm_units *)a > *(const sm_units *)b) -
           (*(const sm_units *)a < *(const sm_units *)b);
}

/* Of some values, which are sorted for that. */
static sm_units quantile(sm_units *values, size_t count, size_t eighths)
{
    qsort(values, count, sizeof *values, compare_units);
    return count ? values[(count - 1) * eighths / 8] : 0;
}

/* Cold, it is near the usual difference between gains. Warm, it is near the usual violation. */
static sm_units first_epsilon(scaling *self)
{
    const sm_network *network = self->network;
    const size_t edges = network->edge_count;
    sm_units gains[SAMPLE], violations[SAMPLE], highest = INT64_MIN, lowest = INT64_MAX;
    uint64_t any = 0, violated = 0;
    for (size_t i = 0; i < SAMPLE; i++)
        gains[i] = sm_gain_of_arc(&network->arcs[sm_mix(i) % edges]);
    for (size_t i = 0; i < network->side_sizes[0]; i++) {
        const uint32_t node = network->sides[0][i];
        for (uint32_t edge = network->nodes[node].first; edge < network->nodes[node].end; edge++) {
            const sm_flow_arc *arc = &network->arcs[edge];
            const sm_units gain = sm_gain_of_arc(arc),
                           excess = gain - network->y[node] - network->y[arc->to];
            highest = gain > highest ? gain : highest;
            lowest = gain < lowest ? gain : lowest;
            any |= (uint64_t)gain;
            if (excess <= 0 || sm_edge_carries(network, edge))
                continue;
            /* Reservoir sampling. */
            const uint64_t place =
                violated < SAMPLE ? violated
                                  : (uint64_t)((sm_uint128)sm_mix(violated) * (violated + 1) >> 64);
            violated++;
            if (place < SAMPLE)
                violations[place] = excess;
        }
    }
    const sm_units step = (sm_units)(any & -any),
                   spread = quantile(gains, SAMPLE, 7) - quantile(gains, SAMPLE, 1),
                   violation = quantile(violations, sm_min(violated, SAMPLE), 7);
    const sm_units usual = violation > 0 && violation < spread ? violation : spread;
    self->coarsest = highest - lowest;
    self->step = step > 0 ? step : 1;
    return (usual > step ? usual : step) / 4 + 1;
}

/* The side that is sure to be filled should bid first, as the other's spare nodes would have to
 * bid their way down to their floors. Between equals it is the one of smaller nodes. */
static bool first_to_bid(const sm_network *network)
{
    uint64_t room[2] = {0};
    for (int side = 0; side < 2; side++)
        for (size_t i = 0; i < network->side_sizes[side]; i++) {
            const sm_flow_node *node = &network->nodes[network->sides[side][i]];
            room[side] += sm_min(node->capacity, node->end - node->first);
        }
    return room[0] != room[1] ? room[1] < room[0] : network->side_sizes[1] > network->side_sizes[0];
}

static sm_status report(scaling *self, sm_error *error)
{
    const uint64_t left = sm_bit_length((uint64_t)self->bids.epsilon) / 3 + 1;
    self->report_at = self->bids.work + WORK_BETWEEN_REPORTS;
    return sm_report_progress(self->options, SM_PHASE_REFINING, self->phases, self->phases + left,
                              error);
}

static sm_status run_round(scaling *self, sm_error *error)
{
    sm_network *network = self->network;
    sm_bids *bids = &self->bids;
    const uint64_t period =
        SCANS_BETWEEN_UPDATES *
        (network->edge_count + SM_BID_WORK * (network->side_sizes[0] + network->side_sizes[1]));
    uint64_t update_at = bids->work + period, updates = 0;
    sm_network_refresh(network);
    for (sm_bids_begin(bids); bids->waiting > 0;) {
        if (bids->work >= self->report_at)
            SM_TRY(report(self, error));
        if (bids->work >= update_at) {
            if (++updates % UPDATES_BEFORE_COARSER == 0 && bids->epsilon < self->coarsest / SHRINK)
                bids->epsilon *= SHRINK;
            sm_update_prices(&self->distances, bids->epsilon);
            sm_network_refresh(network);
            update_at = bids->work + period;
        }
        sm_bids_run(bids, sm_min(update_at, self->report_at));
    }
    return SM_OK;
}

static bool goods_want_more(const sm_network *network)
{
    for (size_t i = 0; i < network->side_sizes[!network->bidding]; i++)
        if (sm_wants_more(network, network->sides[!network->bidding][i]))
            return true;
    return false;
}

static sm_status run_phase(scaling *self, sm_error *error)
{
    SM_TRY(report(self, error));
    sm_bids_restore(&self->bids);
    SM_TRY(run_round(self, error));
    if (!goods_want_more(self->network))
        return SM_OK;
    sm_network_turn(self->network);
    SM_TRY(run_round(self, error));
    sm_network_turn(self->network);
    return SM_OK;
}

/* The mean is rounded up on one side and down on the other, which keeps it exact. */
static sm_status centre_prices(scaling *self, sm_error *error)
{
    sm_network *network = self->network;
    sm_region memory = {0};
    SM_TRY(sm_region_grow(&memory, network->node_count * sizeof(sm_units), "solving", error));
    const sm_units *extreme =
        memcpy(memory.data, network->y, network->node_count * sizeof(sm_units));
    sm_network_turn(network);
    sm_find_exact_prices(&self->distances);
    for (int side = 0; side < 2; side++)
        for (size_t i = 0; i < network->side_sizes[side]; i++) {
            const uint32_t node = network->sides[side][i];
            network->y[node] = (network->y[node] + extreme[node] + side) >> 1;
        }
    sm_region_free(&memory);
    return SM_OK;
}

static bool may_be_optimal(const scaling *self, uint64_t work)
{
    return self->bids.epsilon <= 2 * self->step ||
           work < SCANS_OF_A_QUIET_PHASE * self->network->edge_count;
}

static sm_status scale(scaling *self, bool *exact, sm_error *error)
{
    sm_bids *bids = &self->bids;
    SM_TRY(sm_bids_init(bids, self->network, error));
    SM_TRY(sm_distances_init(&self->distances, self->network, error));
    if (first_to_bid(self->network) != self->network->bidding)
        sm_network_turn(self->network);
    for (bids->epsilon = first_epsilon(self);; bids->epsilon = (bids->epsilon - 1) / SHRINK + 1) {
        const uint64_t before = bids->work;
        SM_TRY(run_phase(self, error));
        self->phases++;
        self->coarsest = 0;
        *exact =
            may_be_optimal(self, bids->work - before) && sm_find_exact_prices(&self->distances);
        if (*exact || bids->epsilon == 1)
            return *exact ? centre_prices(self, error) : SM_OK;
    }
}

sm_status sm_network_optimise(sm_network *network, const sm_options *options, bool *exact,
                              sm_error *error)
{
    scaling self = {network, .options = options};
    *exact = true;
    const sm_status status = network->edge_count > 0 ? scale(&self, exact, error) : SM_OK;
    sm_bids_free(&self.bids);
    sm_distances_free(&self.distances);
    return status;
}
