// The formats inside .mat and .npz files, given variables of any name, shape and value.
#include "core/io/arrays/packed_arrays.h"
#include "core/io/datasets/read_array_log.h"
#include "core/io/suggestions.h"
#include "tests/fuzz/fuzzing.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace slamscope;
  static const LogFiles no_siblings(fuzz::fresh_folder());
  fuzz::refused_or_done([&] {
    Log log = read_array_log(unpack_arrays(fuzz::as_text(data, size), "log"), no_siblings, {});
    suggest_view(log);
    fuzz::check_log(log);
  });
  return 0;
}
