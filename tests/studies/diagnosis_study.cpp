// Diagnoses random robots, and prints how often it is right: diagnosis_study FIRST_SEED COUNT [FOLDER].
// Every fourth robot is healthy. Each miss is told on stderr; with a FOLDER, every log is kept there.

#include <iostream>
#include <map>

#include "core/diagnosis/findings.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"
#include "core/platform/parallel.h"
#include "tests/support/experiments.h"
#include "tests/support/files.h"
#include "tests/support/random_robot.h"

namespace slamscope {
namespace {

struct Judgement {
  test::RandomRobot robot;
  std::vector<Finding> findings;  ///< those that are not about the noise alone

  [[nodiscard]] const test::PlantedFault* planted(const std::string& cause) const {
    const auto found = std::find_if(robot.faults.begin(), robot.faults.end(),
                                    [&](const auto& fault) { return fault.cause == cause; });
    return found == robot.faults.end() ? nullptr : &*found;
  }

  [[nodiscard]] bool first_is_planted() const {
    return !findings.empty() && planted(findings[0].cause) != nullptr;
  }

  /// It says that the log cannot tell its cause from a planted one.
  [[nodiscard]] bool first_offers_planted() const {
    return !findings.empty() && std::ranges::any_of(findings[0].alternatives, [&](const Alternative& other) {
      return planted(other.cause) != nullptr;
    });
  }

  [[nodiscard]] bool first_value_holds() const {
    return std::ranges::all_of(findings[0].uncertainty, [&](const auto& entry) {
      const double error = *parse_number(findings[0].fix.at(entry.first)) -
                           *parse_number(planted(findings[0].cause)->values.at(entry.first));
      return std::abs(parameter(entry.first).unit == "rad" ? wrap(error) : error) <= 3 * entry.second;
    });
  }

  [[nodiscard]] bool is_right() const {
    return first_is_planted() ? first_value_holds() : first_offers_planted();
  }

  [[nodiscard]] bool is_sure_and_wrong() const {
    return std::ranges::any_of(findings, [&](const Finding& finding) {
      const auto is_planted = [&](const Alternative& other) { return planted(other.cause) != nullptr; };
      return finding.sure && planted(finding.cause) == nullptr &&
             std::ranges::none_of(finding.alternatives, is_planted);
    });
  }

  [[nodiscard]] bool names(const std::string& cause) const {
    return std::ranges::any_of(findings, [&](const Finding& finding) {
      return finding.cause == cause ||
             std::ranges::any_of(finding.alternatives,
                                 [&](const Alternative& other) { return other.cause == cause; });
    });
  }
};

Judgement judge(unsigned seed, const std::filesystem::path& folder) {
  Judgement judgement{test::random_robot(seed, std::array{0, 1, 2, 1}[seed % 4]), {}};
  const test::ScratchFolder scratch;
  const std::filesystem::path file = scratch.write("robot.csv", judgement.robot.table);
  if (!folder.empty())
    std::filesystem::copy_file(file, folder / (std::to_string(seed) + ".csv"),
                               std::filesystem::copy_options::overwrite_existing);
  judgement.robot.table.clear();
  try {
    judgement.findings = find_faults(test::experiment_of(file, judgement.robot.flags)).findings;
  } catch (const InputError& error) {
    std::cerr << seed << " is refused: " << error.what() << '\n';
  }
  std::erase_if(judgement.findings, [](const Finding& finding) { return finding.cause == "noise"; });
  return judgement;
}

void tell_miss(unsigned seed, const Judgement& judgement) {
  std::cerr << seed << " (" << judgement.robot.description << ") has";
  for (const test::PlantedFault& fault : judgement.robot.faults) {
    std::cerr << ' ' << fault.cause;
    for (const auto& entry : fault.values) std::cerr << ' ' << format_number(*parse_number(entry.second), 3);
  }
  std::cerr << "; found";
  for (const Finding& finding : judgement.findings) {
    std::cerr << ' ' << finding.cause << (finding.sure ? "!" : "?");
    for (const auto& [name, sigma] : finding.uncertainty)
      std::cerr << ' ' << finding.fix.at(name) << "±" << format_number(sigma, 2);
    for (const Alternative& other : finding.alternatives) std::cerr << " (or " << other.cause << ')';
  }
  std::cerr << '\n';
}

struct StudyRow {
  int robots = 0;
  int right = 0;
  int right_outright = 0;  ///< not just as the other of two
  int named = 0;
  int sure_and_wrong = 0;

  void add(const Judgement& judgement, bool is_named) {
    ++robots;
    right += judgement.is_right() ? 1 : 0;
    right_outright += judgement.is_right() && judgement.first_is_planted() ? 1 : 0;
    named += is_named ? 1 : 0;
    sure_and_wrong += judgement.is_sure_and_wrong() ? 1 : 0;
  }

  void print(const std::string& label) const {
    const auto share = [&](int count) { return format_number(std::round(1000.0 * count / robots) / 10); };
    std::cout << "| " << label << " | " << robots << " | " << share(right) << " | " << share(right_outright)
              << " | " << share(named) << " | " << share(sure_and_wrong) << " |\n";
  }
};

void run_diagnosis_study(unsigned first_seed, std::size_t count, const std::filesystem::path& folder) {
  std::vector<Judgement> judgements(count);
  parallel_for(count, 0, {}, [&](std::size_t i, const Progress& /*stop*/) {
    judgements[i] = judge(first_seed + i, folder);
  });

  std::map<std::string, StudyRow> by_cause;
  StudyRow all;
  int healthy = 0;
  int accused = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const Judgement& judgement = judgements[i];
    const auto& faults = judgement.robot.faults;
    if (faults.empty() ? !judgement.findings.empty() : !judgement.is_right() || judgement.is_sure_and_wrong())
      tell_miss(first_seed + i, judgement);
    if (faults.empty()) {
      ++healthy;
      accused += judgement.findings.empty() ? 0 : 1;
      continue;
    }
    all.add(judgement,
            std::ranges::all_of(faults, [&](const auto& fault) { return judgement.names(fault.cause); }));
    for (const test::PlantedFault& fault : faults)
      by_cause[fault.cause].add(judgement, judgement.names(fault.cause));
  }
  std::cout << "| planted | robots | first finding right [%] | and named first [%] | found [%] | a wrong "
               "cause as sure [%] |\n|---|---|---|---|---|---|\n";
  for (const auto& [cause, row] : by_cause) row.print('`' + cause + '`');
  all.print("**all faulty robots**");
  std::cout << "| **healthy**: " << accused << " got a finding other than noise | " << healthy
            << " | | | | |\n";
}

}  // namespace
}  // namespace slamscope

int main(int argc, char** argv) {
  if (argc < 3) {
    std::cerr << "usage: diagnosis_study FIRST_SEED COUNT [FOLDER]\n";
    return 2;
  }
  slamscope::run_diagnosis_study(std::stoul(argv[1]), std::stoul(argv[2]), argc > 3 ? argv[3] : "");
}
