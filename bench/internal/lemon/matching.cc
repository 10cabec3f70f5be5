// Solves maximum-weight matching exactly with LEMON, for the benchmark.
//
//   matching INPUT.csv REPORT
//
// INPUT has a header and rows "src,dst,weight" with small integer ids. The
// matching goes to standard output and its weight to REPORT, as JSON.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

int main(int argc, char **argv) {
  FILE *input = argc == 3 ? std::fopen(argv[1], "r") : nullptr;
  char line[256];
  if (!input || !std::fgets(line, sizeof line, input)) {
    std::fputs("usage: matching INPUT.csv REPORT\n", stderr);
    return 1;
  }
  using Graph = lemon::SmartGraph;
  Graph graph;
  Graph::EdgeMap<double> weight(graph);
  while (std::fgets(line, sizeof line, input)) {
    char *rest;
    int u = std::strtol(line, &rest, 10);
    int v = std::strtol(rest + 1, &rest, 10);
    while (graph.maxNodeId() < std::max(u, v)) graph.addNode();
    if (u != v) {
      Graph::Edge edge = graph.addEdge(graph.nodeFromId(u), graph.nodeFromId(v));
      weight[edge] = std::strtod(rest + 1, nullptr);
    }
  }

  lemon::MaxWeightedMatching<Graph, Graph::EdgeMap<double>> matching(graph, weight);
  matching.run();
  for (Graph::EdgeIt e(graph); e != lemon::INVALID; ++e) {
    if (matching.matching(e)) std::printf("%d,%d,%.17g\n", graph.id(graph.u(e)), graph.id(graph.v(e)), weight[e]);
  }
  FILE *report = std::fopen(argv[2], "w");
  if (!report) return 1;
  std::fprintf(report, "{\"weight\": %.17g, \"passes\": 1}", matching.matchingWeight());
  return std::fclose(report) != 0;
}
