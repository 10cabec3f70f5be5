// The time limit and the report that the LEMON drivers share.
#pragma once

#include <sys/time.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <string>

[[noreturn]] inline void fail(const std::string &message) {
  std::fprintf(stderr, "%s\n", message.c_str());
  std::exit(1);
}

// Writes the report of a run that is cut off. Finishing overwrites it.
inline void giveUpAfter(double seconds, const char *path) {
  FILE *report = std::fopen(path, "w");
  if (!report) fail(std::string("cannot write ") + path);
  std::fprintf(report, "{\"stop\": \"time-limit\", \"seconds\": %.6f, \"passes\": 1}", seconds);
  std::fclose(report);
  std::signal(SIGALRM, [](int) { _exit(3); });
  itimerval timer = {};
  timer.it_value.tv_sec = seconds;
  timer.it_value.tv_usec = (seconds - timer.it_value.tv_sec) * 1e6;
  setitimer(ITIMER_REAL, &timer, nullptr);
}

// Writes the optimum that solve returns, and the time it took, to path as JSON.
// If that would exceed seconds, the process exits with code 3.
template <class Solve>
void solveAndReport(double seconds, const char *path, Solve solve) {
  giveUpAfter(seconds, path);
  const auto start = std::chrono::steady_clock::now();
  const double weight = solve();
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  std::signal(SIGALRM, SIG_IGN);

  FILE *report = std::fopen(path, "w");
  if (!report) fail(std::string("cannot write ") + path);
  std::fprintf(report, "{\"certified\": true, \"weight\": %.17g, \"upper_bound\": %.17g, \"ratio\": 1, \"seconds\": %.6f, \"passes\": 1}",
               weight, weight, took.count());
  if (std::fclose(report) != 0) fail(std::string("cannot write ") + path);
}
