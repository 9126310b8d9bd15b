#include <csignal>

#include <unistd.h>

#include "core/io/export/exports.h"
#include "core/platform/output_folder.h"
#include "core/platform/staged_file.h"
#include "tests/core/io/reading.h"

namespace slamscope::test {
namespace {

std::ptrdiff_t entries_in(const std::filesystem::path& folder) {
  return std::distance(std::filesystem::directory_iterator(folder), {});
}

TEST(Outputs, AFolderIsReplacedWholeOrNotAtAll) {
  const ScratchFolder folder;
  folder.write("a", "old");
  std::filesystem::create_directory(folder / "b");
  const std::vector<OutputFile> files = {{"a", "new"}, {"b", "new"}, {"c", std::nullopt}};
  EXPECT_HAS(refusal([&] { write_folder(folder.path(), files, {}); }), "cannot write");
  EXPECT_EQ(read_text(folder / "a"), "old");
  EXPECT_EQ(entries_in(folder.path()), 2);

  std::filesystem::remove(folder / "b");
  folder.write("c", "the user's own");
  write_folder(folder.path(), files, {});
  EXPECT_EQ(read_text(folder / "a"), "new");
  EXPECT_EQ(entries_in(folder.path()), 3);
  write_folder(folder.path(), files, {});
  EXPECT_EQ(entries_in(folder.path()), 2) << "beside an earlier set, it is that run's";
}

TEST(Outputs, AReplacementCanBeUndone) {
  const ScratchFolder folder;
  folder.write("old", "old");
  for (const char* name : {"old", "new"}) {
    StagedFile file(folder / name,
                    [rest = std::string_view("text")]() mutable { return std::exchange(rest, {}); });
    file.commit_undoably();
    EXPECT_EQ(read_text(folder / name), "text");
    file.undo();
  }
  EXPECT_EQ(read_text(folder / "old"), "old");
  EXPECT_EQ(entries_in(folder.path()), 1);
}

TEST(Outputs, ARunsRecipeAndScenarioCountAmongItsInputs) {
  const ScratchFolder folder;
  folder.write("raw.txt", "0 1 0\n1 1 0\n");
  const auto recipe =
      folder.write("my.recipe", "[recipe]\nversion = 1\n[a]\ntime = $1\nv = $2\nomega = $3\n");
  for (const char* subject : {"log = raw.txt\n", "[sim]\nsteps = 3\n"}) {
    const std::string text = std::string("[scenario]\nversion = 1\n") + subject;
    const Source source = open_source(folder.write("scenario.ini", text));
    const auto run = compute_run(prepare(source));
    EXPECT_HAS(refusal([&] { export_run(*run, source.scenario, folder.path()); }),
               "scenario.ini: it is an input");
    EXPECT_EQ(read_text(folder / "scenario.ini"), text);
    EXPECT_EQ(entries_in(folder.path()), 3);
    EXPECT_EQ(std::ranges::count(run->log().files, recipe), source.recorded ? 1 : 0);
  }
}

TEST(Outputs, ASignalLeavesNoTemporaryFile) {
  for (const int signal : {SIGINT, SIGTERM}) {
    const ScratchFolder folder;
    const auto interrupt_a_write = [&] {
      setenv("TMPDIR", folder.path().c_str(), 1);
      std::signal(signal, SIG_DFL);
      clean_up_on_signals();
      const TemporaryFolder scratch;
      const StagedFile file(folder / "out", [&]() -> std::string_view {
        std::raise(signal);
        while (true) pause();
      });
    };
    EXPECT_EXIT(interrupt_a_write(), testing::KilledBySignal(signal), "");
    EXPECT_EQ(entries_in(folder.path()), 0);
  }
}

}  // namespace
}  // namespace slamscope::test
