#include "core/signals/signals.h"

#include "core/signals/plot_spec.h"
#include "tests/bag_support/ros_messages.h"
#include "tests/core/io/reading.h"
#include "tests/support/experiments.h"

namespace slamscope::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;

const char* const signal_table =
    "time,v,omega,id,range,bearing [deg],Battery V\n0,1,0,oak,5,0,12.5\n1,1,0,oak,4.2,0,\n2,2,0,,,,12\n";

Signal signal_of_log(Log log, const std::string& name) {
  return read_signals(*compute_run(experiment_of(std::move(log))), {name}).at(0);
}

TEST(Signals, HoldTheControlsEachLandmarksReadingsAndTheColumnsThatTheFilterLeaves) {
  const Log log = read_table(signal_table);
  EXPECT_THAT(signal_of_log(log, "control.v").values, ElementsAre(1, 1, 2));
  EXPECT_THAT(signal_of_log(log, "odometry.speed").values, ElementsAre(1, 2));
  EXPECT_THAT(signal_of_log(log, "landmark.oak.range").values, ElementsAre(5, 4.2));
  EXPECT_THAT(signal_of_log(log, "landmark.oak.range_residual").values, ElementsAre(DoubleNear(0.2, 1e-6)));
  const Signal battery = signal_of_log(log, "log.Battery_V");
  EXPECT_THAT(battery.times, ElementsAre(0, 2));
  EXPECT_EQ(battery.at(1), 12.25);
  EXPECT_TRUE(signal_of_log(log, "truth.x").info.meaning.empty());

  const Log by_recipe =
      read_table(signal_table,
                 {{"import.recipe_text", "[recipe]\nversion = 1\n[a]\ntime = time\nv = v\nomega = omega"}});
  EXPECT_THAT(signal_of_log(by_recipe, "log.range").values, ElementsAre(5, 4.2));
}

TEST(Signals, ABagsFieldsAreReadWhenAskedFor) {
  const ScratchFolder folder;
  {
    BagWriter bag(folder / "run.mcap", {});
    add_drive(bag, 0, 11);
    for (const double t : {0.25, 0.75}) add_imu(bag, drive_start + t, placed({0, 0, 0}), {0, 0, t});
  }
  const Signal rate = signal_of_log(open_log(folder.path()), "log.imu.angular_velocity.z");
  EXPECT_THAT(rate.times, ElementsAre(0.25, 0.75));
  EXPECT_THAT(rate.values, ElementsAre(0.25, 0.75));
}

TEST(Signals, EachThatIsListedHasSamplesInOrder) {
  const auto run = run_source("slam", {{"sim.steps", "60"}, {"sim.report", "all"}});
  std::vector<std::string> names;
  for (const SignalInfo& info : list_signals(*run)) names.push_back(info.name);
  EXPECT_GT(names.size(), 30U);
  for (const Signal& signal : read_signals(*run, names))
    EXPECT_TRUE(!signal.times.empty() && std::ranges::is_sorted(signal.times)) << signal.info.name;
}

TEST(Signals, PlotsAreWrittenAsTheyAreRead) {
  const std::string text = "pose.x, truth.x; pose.y vs pose.x; histogram nis";
  EXPECT_EQ(format_plots(parse_plots(text)), text);
  EXPECT_THAT(signals_in(parse_plots(text)), ElementsAre("pose.x", "truth.x", "pose.y", "nis"));
  for (const char* bad : {"histogram", "a vs", "vs a", "histogram a vs b"})
    EXPECT_HAS(refusal([&] { std::ignore = parse_plots(bad); }), "is not a plot") << bad;
}

}  // namespace
}  // namespace slamscope::test
