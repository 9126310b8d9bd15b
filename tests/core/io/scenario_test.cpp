#include "core/io/scenarios/scenario.h"

#include <csignal>
#include <set>

#include <sys/resource.h>

#include "core/io/scenarios/scenario_text.h"
#include "core/parameters/parameters.h"
#include "core/platform/atomic_file.h"
#include "tests/core/io/reading.h"

namespace slamscope::test {
namespace {

std::string scenario_refusal(const std::string& text) {
  return refusal([&] { std::ignore = parse_scenario_text(text, "a.ini"); });
}

TEST(ScenarioFile, EveryFormatVersionStillReads) {
  for (int version = 1; version <= newest_scenario_version; ++version) {
    const Scenario scenario = read_scenario("tests/fixtures/scenario-v" + std::to_string(version) + ".ini");
    EXPECT_EQ(scenario.description, "Uses every feature: \"quotes\", # and\na second line");
    EXPECT_EQ(scenario.log, std::filesystem::canonical("tests/fixtures") / "logs/drive.csv");
    const Assignments of_all_versions = {{"filter.task", "localization"},
                                         {"map.prior", "1 4 1 0 0; 2 3 -1.5 0.1 0.1"},
                                         {"sensor.sigma_bearing", "2deg"}};
    const Assignments own = version == 1
                                ? Assignments{{"import.streams", "single"}}
                                : Assignments{{"sensor.rear.yaw", "180deg"}, {"sensor.camera.offset", "0.1"}};
    EXPECT_EQ(with_implied_values(scenario).parameters, overlay(of_all_versions, own));
    EXPECT_EQ(scenario.view, (Assignments{{"frame", "3"}}));
  }
}

TEST(ScenarioFile, AnyTextAndLongListsRoundTrip) {
  const ScratchFolder folder;
  const std::filesystem::path base = std::filesystem::canonical(folder.path());
  std::string list = "0 0";
  for (int i = 0; i < 5000; ++i) list += "; " + std::to_string(i) + " -0.25";
  for (const char* text : {"", " padded ", "a # b ; c", "\"quoted\"", "two\r\nlines", "C:\\new", "größe θ",
                           "\xFF\x01", "[view]", ";"}) {
    const Scenario scenario{text,
                            text,
                            base / "my logs" / "#1;.csv",
                            {{"sim.waypoints", list}, {"sim.controls", base / "e2.mat"}},
                            {{"layers", text}}};
    write_scenario(scenario, folder / "a.ini");
    EXPECT_TRUE(read_scenario(folder / "a.ini") == scenario) << text;
  }
}

TEST(ScenarioFile, AStreamMayHaveASectionOfItsOwn) {
  const ScratchFolder folder;
  const auto file = folder.write("a.ini", "[sensor.rear]\nyaw = 1\n");
  ASSERT_TRUE(is_scenario_file(file));
  write_scenario(read_scenario(file), folder / "b.ini");
  EXPECT_HAS(read_text(folder / "b.ini"), "[sensor]\nrear.yaw = 1\n");
}

TEST(ScenarioFile, PathsMoveWithTheFile) {
  const ScratchFolder folder;
  const auto log = folder.write("old/logs/a.csv", "");
  write_scenario({"a", "", log, {}, {}}, folder / "old/a.ini");
  std::filesystem::rename(folder / "old", folder / "new");
  EXPECT_TRUE(
      std::filesystem::equivalent(read_scenario(folder / "new/a.ini").log, folder / "new/logs/a.csv"));
}

TEST(ScenarioFile, ReadsAsPeopleTypeIt) {
  const ScratchFolder folder;
  const auto file = folder.write("mine.txt",
                                 "\xEF\xBB\xBF; mine\r\n[Sensor]\r\n  Sigma_Range:\u00A0"
                                 "0,25 ; metres\r\n");
  ASSERT_TRUE(is_scenario_file(file));
  EXPECT_TRUE(read_scenario(file) == (Scenario{"mine", "", {}, {{"sensor.sigma_range", "0.25"}}, {}}));
  EXPECT_FALSE(is_scenario_file(folder.write("log.csv", "suggestion,time\nsensor.fov=1,\n")));
  EXPECT_FALSE(is_scenario_file(folder.write("log.ini", "[s],[m/s]\ntime,v\n0,1\n")));
}

TEST(ScenarioFile, ErrorsGiveTheLineAndTheCause) {
  EXPECT_HAS(scenario_refusal("[warp]\ndrive = 1\n[scenario]\nversion = 3\n"),
             "line 4: this scenario has format version 3, from a newer");
  EXPECT_HAS(scenario_refusal("[sensor]\nsigma_range = -1\n"), "a.ini, line 2: sensor.sigma_range is \"-1\"");
  EXPECT_HAS(scenario_refusal("[sensor]\nsigma_rnage = 1\n"), "did you mean sensor.sigma_range");
  EXPECT_HAS(scenario_refusal("[sensor]\nfov = 1\nfov = 2\n"), "already set on line 2");
  EXPECT_HAS(scenario_refusal("[sensor]\nfov\n"), "line 2");
}

TEST(BuiltInScenarios, HaveDistinctNamesAndDescriptions) {
  std::set<std::string> names;
  for (const Scenario& scenario : builtin_scenarios()) {
    EXPECT_TRUE(names.insert(scenario.name).second) << scenario.name;
    EXPECT_NE(scenario.description, "") << scenario.name;
  }
  EXPECT_TRUE(names.contains("slam"));
}

TEST(AtomicFile, WritesThroughALinkAndKeepsPermissions) {
  const ScratchFolder folder;
  const auto file = folder.write("file", "old");
  std::filesystem::permissions(file, std::filesystem::perms::owner_all);
  std::filesystem::create_symlink(file, folder / "link");
  write_atomically(folder / "link", "new");
  EXPECT_EQ(read_text(file), "new");
  EXPECT_EQ(std::filesystem::status(file).permissions(), std::filesystem::perms::owner_all);
  EXPECT_HAS(refusal([&] { write_atomically(folder / "absent/file", "new"); }), "cannot write");
  EXPECT_HAS(refusal([&] { write_atomically(folder.path(), "new"); }), "Is a directory");
}

TEST(AtomicFile, AFullDiskLeavesTheOldFileAndNoDraft) {
  const ScratchFolder folder;
  const auto file = folder.write("file", "old");
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit tiny{10, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &tiny);
  const std::string message = refusal([&] { write_atomically(file, std::string(100, 'x')); });
  setrlimit(RLIMIT_FSIZE, &before);
  std::signal(SIGXFSZ, handler);
  EXPECT_HAS(message, "cannot write");
  EXPECT_EQ(read_text(file), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

}  // namespace
}  // namespace slamscope::test
