#include "core/io/export/exports.h"

#include <cmath>

#include "core/io/estimates/trajectory_reader.h"
#include "core/io/log_reader.h"
#include "core/io/text/table.h"
#include "tests/core/io/reading.h"

namespace slamscope::test {
namespace {

TEST(Exports, HoldTheRunAndTheScenarioThatRepeatsIt) {
  const ScratchFolder folder;
  const Files files = documented_examples()["folder"];
  for (const auto& file : files) folder.write(file.first, file.second);
  const Source source = open_source(folder.path(), {{"sensor.sigma_range", "0.5"}});
  const auto run = compute_run(prepare(source));
  export_run(*run, scenario_of(source, {}, run->experiment.traits), folder / "out/new");

  const auto trajectory = read_trajectory(folder / "out/new/trajectory.csv", run->log().time_origin);
  ASSERT_EQ(trajectory.size(), run->frames.size());
  EXPECT_EQ(trajectory.back().time, run->log().frames.back().time);
  EXPECT_EQ(trajectory.back().pose, run->last.pose);
  const Table tum = Table::read(folder / "out/new/trajectory.tum");
  EXPECT_EQ(tum.cell(4, 0), "1700000000.3");
  EXPECT_NEAR(2 * std::atan2(tum.number(4, 6, "qz"), tum.number(4, 7, "qw")), run->last.pose.z(), 1e-12);
  EXPECT_EQ(read_map(folder / "out/new/landmarks.csv").landmarks.at(0).value,
            run->last.landmarks.at(0).value);
  EXPECT_EQ(compute_run(prepare(open_source(folder / "out/new/scenario.ini")))->last.covariance,
            run->last.covariance);
  EXPECT_HAS(refusal([&] { export_run(*run, source.scenario, folder / "map.csv"); }), "cannot write to");
}

}  // namespace
}  // namespace slamscope::test
