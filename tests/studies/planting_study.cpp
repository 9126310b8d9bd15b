// Plants each cause into real logs, and prints how often the diagnosis names it:
//   planting_study DATA FIRST_SEED ROUNDS [known|unknown] [CAUSE|LOG]
// Each log first gets its own sure fixes, and what it is still told then does not count. With `unknown`, the
// planted cause is taken out of the diagnosis. Each miss is told on stderr.

#include <iostream>
#include <map>

#include "core/diagnosis/findings.h"
#include "core/experiment/start/default_start.h"
#include "core/log/excerpts.h"
#include "core/parameters/keys.h"
#include "core/parameters/text.h"
#include "core/platform/parallel.h"
#include "tests/support/planted_faults.h"

namespace slamscope {
namespace {

struct RealLog {
  std::string name;
  Experiment experiment;
  FaultReport report;
};

/// Real robots only. Woods gets a compass from its motion capture, as no log has one.
RealLog open_real_log(const std::filesystem::path& data, const std::string& name) {
  constexpr double longest = 420;  // [s]
  Experiment experiment = prepare(open_source(data / name, {{key::import::messages, data / "bags/msg"}}));
  Log log = first_frames(*experiment.log,
                         frame_at(*experiment.log, experiment.log->frames.front().time + longest) + 1);
  for (std::size_t i = 0; i < log.frames.size() && name.ends_with(".npz"); i += 2)
    log.frames[i].compass = log.frames[i].truth.value_or(Pose::Zero()).z();
  experiment.traits = traits_of(log);
  experiment.log = std::make_shared<Log>(std::move(log));
  experiment = with_changes(experiment, find_faults(experiment).fixes());
  return {name, experiment, find_faults(experiment)};
}

/// Whether the log gave these values before anything was planted, even if too weakly to report them.
bool was_measured(const Finding& finding, const FaultReport& before) {
  return !finding.measured.empty() && std::ranges::all_of(finding.measured, [&](const auto& entry) {
    const auto was = before.measured.find(entry.first);
    return was != before.measured.end() &&
           std::abs(entry.second.value - was->second.value) < 2 * was->second.sigma;
  });
}

struct Trial {
  const RealLog* log;
  std::string cause;
  unsigned seed;
  std::optional<double> size = std::nullopt;  ///< empty if it could not be planted
  std::vector<Finding> news = {};

  void run(bool is_unknown) {
    const std::optional<test::Planted> planted = test::plant(log->experiment, cause, seed);
    if (!planted) return;
    size = planted->size;
    news = find_faults(planted->experiment, {}, Thoroughness::full,
                       is_unknown ? std::vector{cause} : std::vector<std::string>())
               .findings;
    std::erase_if(news, [&](const Finding& finding) {
      return finding.is_about_noise() || (!offers_it(finding) && was_measured(finding, log->report)) ||
             std::ranges::any_of(log->report.findings, [&](const Finding& old) {
               const bool has_grown = finding.gain > 2 * old.gain ||
                                      finding.times.size() != old.times.size() || !finding.measured.empty();
               return old.cause == finding.cause && old.title == finding.title &&
                      !(has_grown && (finding.cause == cause || finding.cause == "unexplained"));
             });
    });
  }

  [[nodiscard]] bool offers_it(const Finding& finding) const {
    return finding.cause == cause || std::ranges::count(finding.alternatives, cause, &Alternative::cause) > 0;
  }
  /// These describe one robot, and no log can tell them apart.
  [[nodiscard]] bool is_its_twin(const Finding& finding) const {
    const auto are = [&](const char* a, const char* b) {
      return (cause == a && finding.cause == b) || (cause == b && finding.cause == a);
    };
    const bool is_mirror_image = cause == "mirrored_bearing" && finding.cause == "turn_scale" &&
                                 finding.measured.begin()->second.value < 0;
    const bool is_turned_round = cause == "sensor_yaw" && finding.cause == "distance_scale" &&
                                 finding.measured.begin()->second.value < 0;
    return are("sensor_yaw", "drift_angle") || is_turned_round || is_mirror_image;
  }
  [[nodiscard]] bool is_wrong_and_sure(bool spare_twins) const {
    return std::ranges::any_of(news, [&](const Finding& finding) {
      return finding.sure && !offers_it(finding) && !(spare_twins && is_its_twin(finding));
    });
  }

  void tell() const {
    std::cerr << log->name << ' ' << seed << ' ' << cause << ' ' << format_number(size.value_or(0), 3) << ':';
    for (const Finding& finding : news) {
      std::cerr << ' ' << finding.cause << (finding.sure ? "!" : "?");
      for (const auto& entry : finding.measured) std::cerr << ' ' << format_number(entry.second.value, 3);
      for (const Alternative& other : finding.alternatives) std::cerr << " (or " << other.cause << ')';
    }
    std::cerr << '\n';
  }
};

using Figures = Eigen::Array<double, 5, 1>;  ///< trials, then the table's columns

void print_row(const std::string& label, const Figures& sums) {
  std::cout << "| " << label << " | " << sums[0];
  for (int i = 1; i < sums.size(); ++i)
    std::cout << " | " << format_number(std::round(1000 * sums[i] / sums[0]) / 10);
  std::cout << " |\n";
}

void run_planting_study(const std::filesystem::path& data, unsigned first_seed, unsigned rounds,
                        bool is_unknown, const std::string& only) {
  const std::vector<std::string> causes = test::plantable_causes();
  const bool is_one_cause = std::ranges::count(causes, only) > 0;
  std::vector<std::string> names = {"robots/mouse_may",
                                    "robots/mouse_december",
                                    "robots/neato",
                                    "bags/olin",
                                    "bags/tb3",
                                    "bags/husky",
                                    "bags/tags",
                                    "courses/canterbury",
                                    "courses/lego",
                                    "courses/plaza",
                                    "mrclam",
                                    "victoria_park/trees",
                                    "walls",
                                    "woods/dataset.npz"};
  std::erase_if(
      names, [&](const std::string& name) { return !is_one_cause && name.find(only) == std::string::npos; });
  std::vector<RealLog> logs(names.size());
  parallel_for(logs.size(), 0, {},
               [&](std::size_t i, const Progress& /*stop*/) { logs[i] = open_real_log(data, names[i]); });
  std::vector<Trial> trials;
  for (const RealLog& log : logs) {
    for (std::size_t i = 0; i < rounds * causes.size(); ++i) {
      const std::string& cause = causes[i % causes.size()];
      const auto seed = static_cast<unsigned>(first_seed + i + 37 * log.experiment.log->frames.size() % 1000);
      if (!is_one_cause || cause == only) trials.push_back({&log, cause, seed});
    }
  }
  parallel_for(trials.size(), 0, {},
               [&](std::size_t i, const Progress& /*stop*/) { trials[i].run(is_unknown); });

  std::map<std::string, Figures> by_cause;
  Figures all = Figures::Zero();
  for (const Trial& trial : trials) {
    if (!trial.size) continue;
    const bool is_flagged = !trial.news.empty();
    const bool is_first = is_flagged && trial.offers_it(trial.news.front());
    const auto one = [](bool holds) { return holds ? 1.0 : 0.0; };
    const Figures figures =
        is_unknown ? Figures(1, one(is_flagged), one(is_flagged && !trial.news.front().sure),
                             one(trial.is_wrong_and_sure(true)), one(trial.is_wrong_and_sure(false)))
                   : Figures(1, one(is_first), one(is_first && trial.news.front().cause == trial.cause),
                             one(is_first && trial.news.front().sure), one(trial.is_wrong_and_sure(false)));
    if (figures[1] == 0 || figures[is_unknown ? 3 : 4] > 0) trial.tell();
    by_cause.try_emplace(trial.cause, Figures::Zero()).first->second += figures;
    all += figures;
  }
  std::cout << (is_unknown ? "| taken out | trials | flagged [%] | first as not sure [%] | another cause as "
                             "sure [%] | twins counted too [%] |"
                           : "| planted | trials | first, or its alternative [%] | first by name [%] | first "
                             "and sure [%] | a wrong cause as sure [%] |")
            << "\n|---|---|---|---|---|---|\n";
  for (const auto& [cause, sums] : by_cause) print_row('`' + cause + '`', sums);
  print_row("**all**", all);
}

}  // namespace
}  // namespace slamscope

int main(int argc, char** argv) {
  if (argc < 4) {
    std::cerr << "usage: planting_study DATA FIRST_SEED ROUNDS [known|unknown] [CAUSE|LOG]\n";
    return 2;
  }
  slamscope::run_planting_study(argv[1], std::stoul(argv[2]), std::stoul(argv[3]),
                                argc > 4 && std::string(argv[4]) == "unknown", argc > 5 ? argv[5] : "");
}
