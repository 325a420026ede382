// Prints the weight of a maximum-weight matching of a graph, by LEMON. For benchmarks only.
#include <shadowmatch/shadowmatch.h>

#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <cstdio>

int main(int count, char **arguments)
{
    using Graph = lemon::SmartGraph;
    Graph graph;
    Graph::EdgeMap<double> weights(graph);
    sm_error error;
    sm_source *source = nullptr;
    sm_batch batch = {};
    sm_status status = sm_source_open(&source, arguments + 1, size_t(count - 1), nullptr, &error);
    while (status == SM_OK && (status = sm_source_next(source, &batch, &error)) == SM_OK &&
           batch.count > 0) {
        while (uint64_t(graph.nodeNum()) < sm_source_get(source, SM_SOURCE_VERTICES))
            graph.addNode();
        for (size_t i = 0; i < batch.count; i++)
            weights[graph.addEdge(Graph::nodeFromId(int(batch.u[i])),
                                  Graph::nodeFromId(int(batch.v[i])))] = batch.weight[i];
    }
    sm_source_close(source);
    if (status != SM_OK) {
        std::fprintf(stderr, "optimum: %s\n", error.message);
        return status;
    }
    lemon::MaxWeightedMatching<Graph, Graph::EdgeMap<double>> matching(graph, weights);
    matching.run();
    std::printf("%.17g\n", matching.matchingWeight());
}
