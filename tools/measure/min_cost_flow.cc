// Times one of LEMON's min-cost flow solvers on an assignment job. For benchmarks only.
// usage: min_cost_flow simplex|scaling GRAPH.sme SOURCE-CAPACITY TARGET-CAPACITY PAIRS
// Prints the least cost of so many pairs, and the seconds that the solver alone took.
#include <shadowmatch/shadowmatch.h>

#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <cstring>

using Graph = lemon::SmartDigraph;

struct Job {
    Graph graph;
    Graph::Node from = graph.addNode(), to = graph.addNode();
    Graph::ArcMap<int> capacity{graph};
    Graph::ArcMap<long long> cost{graph};

    void add(Graph::Node u, Graph::Node v, int units, double price)
    {
        const Graph::Arc arc = graph.addArc(u, v);
        capacity[arc] = units;
        cost[arc] = (long long)price;
    }
};

static sm_status read(Job &job, const char *path, const int capacities[2], sm_error *error)
{
    sm_options *options = nullptr;
    sm_source *source = nullptr;
    sm_batch batch = {};
    sm_status status = sm_options_new(&options, error);
    if (status == SM_OK && (status = sm_options_set(options, "signed", "yes", error)) == SM_OK)
        status = sm_source_open(&source, &path, 1, options, error);
    while (status == SM_OK && (status = sm_source_next(source, &batch, error)) == SM_OK &&
           batch.count > 0) {
        for (auto vertex = uint32_t(job.graph.nodeNum() - 2);
             vertex < sm_source_get(source, SM_SOURCE_VERTICES); vertex++) {
            const Graph::Node node = job.graph.addNode();
            const bool target = sm_source_is_target(source, vertex);
            job.add(target ? node : job.from, target ? job.to : node, capacities[target], 0);
        }
        for (size_t i = 0; i < batch.count; i++)
            job.add(Graph::nodeFromId(int(batch.u[i]) + 2), Graph::nodeFromId(int(batch.v[i]) + 2),
                    1, batch.weight[i]);
    }
    sm_source_close(source);
    sm_options_free(options);
    return status;
}

template <class Solver> static int solve(const Job &job, int pairs)
{
    const auto start = std::chrono::steady_clock::now();
    Solver solver(job.graph);
    solver.upperMap(job.capacity).costMap(job.cost).stSupply(job.from, job.to, pairs);
    if (solver.run() != Solver::OPTIMAL)
        return 1;
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    std::printf("%lld %.3f\n", solver.totalCost(), taken.count());
    return 0;
}

int main(int count, char **arguments)
{
    if (count != 6)
        return 2;
    Job job;
    sm_error error;
    const int capacities[] = {std::atoi(arguments[3]), std::atoi(arguments[4])};
    if (read(job, arguments[2], capacities, &error) != SM_OK) {
        std::fprintf(stderr, "min_cost_flow: %s\n", error.message);
        return 1;
    }
    return std::strcmp(arguments[1], "simplex") == 0
               ? solve<lemon::NetworkSimplex<Graph, int, long long>>(job, std::atoi(arguments[5]))
               : solve<lemon::CostScaling<Graph, int, long long>>(job, std::atoi(arguments[5]));
}
