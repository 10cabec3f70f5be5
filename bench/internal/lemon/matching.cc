// Solves maximum-weight matching exactly with LEMON, for the benchmark.
//
//   matching int64|double max|min SECONDS INPUT.csv REPORT
//
// The first argument is the type of the weights. Under "min" they are costs, and
// the matching is perfect. INPUT has a header and rows
// "src,dst,weight" with small integer ids and no self-loops. The matching goes to
// standard output. REPORT gets its weight and the time of the solver alone, as
// JSON. If that would exceed SECONDS, the exit code is 3.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <type_traits>

#include "driver.h"

namespace {

using Graph = lemon::SmartGraph;

template <template <class, class> class Solver, class Weight>
void match(int sign, double seconds, const char *path, const char *report) {
  FILE *input = std::fopen(path, "r");
  char line[512];
  if (!input || !std::fgets(line, sizeof line, input)) fail(std::string("cannot read ") + path);
  Graph graph;
  Graph::EdgeMap<Weight> weight(graph);
  while (std::fgets(line, sizeof line, input)) {
    char *rest;
    int u = std::strtol(line, &rest, 10);
    int v = std::strtol(rest + 1, &rest, 10);
    while (graph.maxNodeId() < std::max(u, v)) graph.addNode();
    Graph::Edge edge = graph.addEdge(graph.nodeFromId(u), graph.nodeFromId(v));
    weight[edge] = sign * std::strtod(rest + 1, nullptr);
  }
  std::fclose(input);

  Solver<Graph, Graph::EdgeMap<Weight>> matching(graph, weight);
  solveAndReport(seconds, report, [&] {
    if constexpr (std::is_void_v<decltype(matching.run())>) {
      matching.run();
    } else if (!matching.run()) {
      fail("no perfect matching");
    }
    return sign * matching.matchingWeight();
  });
  for (Graph::NodeIt u(graph); u != lemon::INVALID; ++u) {
    const Graph::Node v = matching.mate(u);
    if (v != lemon::INVALID && u < v) std::printf("%d,%d,%.17g\n", graph.id(u), graph.id(v), double(sign * weight[matching.matching(u)]));
  }
}

}  // namespace

int main(int argc, char **argv) {
  const std::string type = argc == 6 ? argv[1] : "";
  if (type != "int64" && type != "double") fail("usage: matching int64|double max|min SECONDS INPUT.csv REPORT");
  const bool whole = type == "int64", costs = std::string(argv[2]) == "min";
  const auto heaviest = whole ? match<lemon::MaxWeightedMatching, int64_t> : match<lemon::MaxWeightedMatching, double>;
  const auto perfect = whole ? match<lemon::MaxWeightedPerfectMatching, int64_t> : match<lemon::MaxWeightedPerfectMatching, double>;
  (costs ? perfect : heaviest)(costs ? -1 : 1, std::atof(argv[3]), argv[4], argv[5]);
}
