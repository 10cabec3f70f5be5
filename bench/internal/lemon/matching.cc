// Solves maximum-weight matching exactly with LEMON, for the benchmark.
//
//   matching int64|double SECONDS INPUT.csv REPORT
//
// The first argument is the type of the weights. INPUT has a header and rows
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

#include "driver.h"

namespace {

using Graph = lemon::SmartGraph;

template <class Weight>
void match(double seconds, const char *path, const char *report) {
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
    weight[edge] = std::strtod(rest + 1, nullptr);
  }
  std::fclose(input);

  lemon::MaxWeightedMatching<Graph, Graph::EdgeMap<Weight>> matching(graph, weight);
  solveAndReport(seconds, report, [&] {
    matching.run();
    return matching.matchingWeight();
  });
  for (Graph::NodeIt u(graph); u != lemon::INVALID; ++u) {
    const Graph::Node v = matching.mate(u);
    if (v != lemon::INVALID && u < v) std::printf("%d,%d,%.17g\n", graph.id(u), graph.id(v), double(weight[matching.matching(u)]));
  }
}

}  // namespace

int main(int argc, char **argv) {
  const std::string type = argc == 5 ? argv[1] : "";
  if (type != "int64" && type != "double") fail("usage: matching int64|double SECONDS INPUT.csv REPORT");
  (type == "int64" ? match<int64_t> : match<double>)(std::atof(argv[2]), argv[3], argv[4]);
}
