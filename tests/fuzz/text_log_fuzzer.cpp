// Every text format, the table reader under them, and the search for a log's other files.
#include "core/experiment/open_log.h"
#include "core/io/estimates/trajectory_reader.h"
#include "core/io/log_reader.h"
#include "core/io/tables/import_choices.h"
#include "tests/fuzz/fuzzing.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace slamscope;
  const std::filesystem::path& folder = fuzz::fresh_folder();
  std::string_view input = fuzz::as_text(data, size);
  const auto take_until = [&](char stop) {
    const std::string_view taken = input.substr(0, input.find(stop));
    input.remove_prefix(std::min(input.size(), taken.size() + 1));
    return taken;
  };

  const Assignments import = {{"import.columns", std::string(take_until(fuzz::file_mark))}};
  std::filesystem::path last;
  for (int count = 0; count < 6 && !input.empty(); ++count) {
    std::string name(take_until('\n').substr(0, 40));
    std::erase_if(name, [](char letter) { return letter == '/' || letter == '\0'; });
    last = folder / (name.empty() || name[0] == '.' ? "log" : name);
    fuzz::write(last, take_until(fuzz::file_mark));
  }
  if (last.empty()) return 0;
  // One reader for each input keeps the fuzzer quick.
  fuzz::refused_or_done([&] {
    switch (size % 8) {
      case 0:
        return fuzz::require(!read_map(last).landmarks.empty());
      case 1:
        return fuzz::require(!read_trajectory(last).empty());
      case 2:
        return fuzz::require(!preview_table(last).rows.empty());
      default:
        return fuzz::check_log(open_log(size % 2 == 0 ? folder : last, import));
    }
  });
  return 0;
}
