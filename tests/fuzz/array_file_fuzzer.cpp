// The containers: .mat files, .npz archives, and single .npy members, which an archive's checksum would
// shield.
#include <pthread.h>
#include <sanitizer/common_interface_defs.h>

#include "core/io/arrays/npz_file.h"
#include "tests/fuzz/fuzzing.h"

extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
  // matio may crash in its own process: that is what the process is for, and no finding.
  return pthread_atfork(nullptr, nullptr, [] { __sanitizer_set_death_callback(nullptr); });
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace slamscope;
  const std::string_view input = fuzz::as_text(data, size);
  const auto check = [](const Array& array) {
    fuzz::require(!array.cells.empty() || array.values.size() == array.rows * array.columns);
  };
  fuzz::refused_or_done([&] {
    if (!is_array_file(input)) return check(parse_npy(input, "array").value_or(Array()));
    const std::filesystem::path file = fuzz::fresh_folder() / "log";
    fuzz::write(file, input);
    for (const auto& variable : read_arrays(file).variables) check(variable.second);
  });
  return 0;
}
