#include <sstream>
#include <tuple>

#include <gtest/gtest.h>

#include "app/cli/command_line.h"
#include "core/metrics/summary.h"
#include "tests/support/files.h"

namespace slamscope {
namespace {

TEST(SimulateCommand, TheWrittenLogRepeatsTheRunOfEveryScenario) {
  const test::ScratchFolder folder;
  const std::string file = folder / "log.csv";
  for (const Scenario& scenario : builtin_scenarios()) {
    std::ostringstream chatter;
    ASSERT_EQ(
        run_command_line({"simulate", scenario.name, "--sim.steps=150", "--to", file}, chatter, chatter), 0)
        << chatter.str();
    const Summary simulated =
        summarize(*compute_run(prepare(open_source(scenario.name, {{"sim.steps", "150"}}))));
    const Summary recorded = summarize(*compute_run(prepare(open_source(file))));
    EXPECT_LT((recorded.final_pose - simulated.final_pose).norm(), 1e-9) << scenario.name;
    EXPECT_EQ(
        std::tie(recorded.frames, recorded.landmarks, recorded.matched, recorded.discarded, recorded.wrong),
        std::tie(simulated.frames, simulated.landmarks, simulated.matched, simulated.discarded,
                 simulated.wrong))
        << scenario.name;
  }
}

}  // namespace
}  // namespace slamscope
