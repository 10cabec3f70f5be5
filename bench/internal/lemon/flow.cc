// Solves two-sided maximum-weight b-matching exactly as a LEMON flow, for the benchmark.
//
//   flow CostScaling|NetworkSimplex 1|unlimited max|min|most SECONDS EDGES.csv SRC.csv DST.csv REPORT
//
// The second argument is the capacity of an edge. Under "min" the weights are costs,
// and "most" asks for the cheapest of the largest matchings. All files have a header and hold
// integers. SRC and DST list "vertex,b" or "vertex,b,min" for the ids from 0 on, one side after the
// other. EDGES has rows "src,dst,weight", each pair once, in order of src.
//
// Each source vertex sends its b to one sink: through the other side at a cost of
// minus the weight, or directly for nothing. Under "most" there is no direct way, and
// one source feeds them the value of a maximum flow. REPORT gets the optimum and the
// time of the solver alone, as JSON. If that would exceed SECONDS, the exit code is 3.
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/preflow.h>
#include <lemon/static_graph.h>

#include <algorithm>
#include <climits>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <utility>
#include <vector>

#include "driver.h"

namespace {

using Graph = lemon::StaticDigraph;  // LEMON's smallest and fastest

// Passes the first three numbers of each row to visit. Missing ones are 0.
template <class Visit>
void readRows(const char *path, Visit visit) {
  FILE *file = std::fopen(path, "r");
  char line[256];
  if (!file || !std::fgets(line, sizeof line, file)) fail(std::string("cannot read ") + path);
  while (std::fgets(line, sizeof line, file)) {
    int64_t cells[3] = {};
    char *rest = line;
    for (int64_t &cell : cells) {
      cell = std::strtod(rest, &rest);  // A round weight may have an exponent.
      if (*rest++ != ',') break;
    }
    visit(cells[0], cells[1], cells[2]);
  }
  std::fclose(file);
}

// A LEMON map that reads a vector by id, and so needs no copy of it.
template <class Item, class T>
struct VectorMap {
  using Key = Item;
  using Value = T;
  const std::vector<T> &values;
  T operator[](Item item) const { return values[Graph::id(item)]; }
};

struct Network {
  Graph graph;
  std::vector<int> supply, capacity;
  std::vector<int64_t> cost;
};

void read(Network &network, bool unlimited, bool most, int sign, const char *edges, const char *src, const char *dst) {
  std::vector<int> b, least;
  auto addVertex = [&](int64_t id, int64_t capacity, int64_t minimum) {
    if (id != int64_t(b.size())) fail("the vertices are not in order");
    b.push_back(capacity);
    least.push_back(minimum);
  };
  readRows(src, addVertex);
  const int firstDst = b.size();
  readRows(dst, addVertex);
  const int sink = b.size();

  // A static graph wants its arcs in order of their tails.
  std::vector<std::pair<int, int>> arcs;
  auto addArc = [&](int from, int to, int capacity, int64_t cost) {
    arcs.emplace_back(from, to);
    network.capacity.push_back(capacity);
    network.cost.push_back(cost);
  };
  int drained = 0;
  auto drainUpTo = [&](int end) {
    for (; drained < end; drained++) {
      if (!most || drained >= firstDst) addArc(drained, sink, b[drained] - least[drained], 0);
    }
  };
  readRows(edges, [&](int64_t u, int64_t v, int64_t weight) {
    if (u < drained || u >= firstDst || v < firstDst || v >= sink) fail("a row is out of order or off its side");
    drainUpTo(u);
    addArc(u, v, unlimited ? std::min(b[u], b[v]) : 1, -sign * weight);
  });
  drainUpTo(sink);
  for (int u = 0; most && u < firstDst; u++) addArc(sink + 1, u, b[u], 0);
  network.graph.build(sink + 1 + most, arcs.begin(), arcs.end());

  int64_t total = 0;
  network.supply.resize(sink + 1 + most);
  for (int u = 0; u < firstDst; u++) total += network.supply[u] = b[u];
  for (int v = firstDst; v < sink; v++) total += network.supply[v] = -least[v];
  if (total > INT_MAX) fail("the flow does not fit in an int");
  network.supply[sink] = -total;
}

// Has the last node send as much as it can to the one before it, which is the sink.
void supplyTheMost(Network &network) {
  const int source = network.supply.size() - 1, sink = source - 1;
  const VectorMap<Graph::Arc, int> capacity{network.capacity};
  lemon::Preflow<Graph, VectorMap<Graph::Arc, int>> flow(network.graph, capacity, Graph::node(source), Graph::node(sink));
  flow.runMinCut();
  if (flow.flowValue() == -network.supply[sink]) return;  // Every source vertex is full, as the supplies say.
  std::fill(network.supply.begin(), network.supply.end(), 0);
  network.supply[source] = flow.flowValue();
  network.supply[sink] = -flow.flowValue();
}

template <class Solver>
int64_t heaviest(Network &network) {
  Solver solver(network.graph);
  solver.upperMap(VectorMap<Graph::Arc, int>{network.capacity})
      .costMap(VectorMap<Graph::Arc, int64_t>{network.cost})
      .supplyMap(VectorMap<Graph::Node, int>{network.supply});
  // The solver has its own copies, so these need not count toward its memory.
  std::vector<int>().swap(network.capacity);
  std::vector<int64_t>().swap(network.cost);
  if (solver.run() != Solver::OPTIMAL) fail("no optimum");
  return -solver.totalCost();
}

}  // namespace

int main(int argc, char **argv) {
  const std::string solver = argc == 9 ? argv[1] : "";
  if (solver != "CostScaling" && solver != "NetworkSimplex") {
    fail("usage: flow CostScaling|NetworkSimplex 1|unlimited max|min|most SECONDS EDGES.csv SRC.csv DST.csv REPORT");
  }
  Network network;
  const std::string goal = argv[3];
  const int sign = goal == "max" ? 1 : -1;
  read(network, std::string(argv[2]) == "unlimited", goal == "most", sign, argv[5], argv[6], argv[7]);

  solveAndReport(std::atof(argv[4]), argv[8], [&] {
    if (goal == "most") supplyTheMost(network);
    return sign * (solver == "CostScaling" ? heaviest<lemon::CostScaling<Graph, int, int64_t>>(network)
                                           : heaviest<lemon::NetworkSimplex<Graph, int, int64_t>>(network));
  });
}
