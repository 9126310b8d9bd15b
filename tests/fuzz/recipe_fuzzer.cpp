// Recipes: their parser, and whatever one makes of a text file. The input is a recipe, a form feed, and the
// file.
#include "core/experiment/open_log.h"
#include "core/io/recipes/draft.h"
#include "tests/fuzz/fuzzing.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace slamscope;
  const std::filesystem::path& folder = fuzz::fresh_folder();
  const std::string_view input = fuzz::as_text(data, size);
  const std::size_t mark = std::min(input.find(fuzz::file_mark), input.size());
  const std::string recipe(input.substr(0, mark));
  fuzz::write(folder / "a.recipe", recipe);
  fuzz::write(folder / "run.txt", input.substr(std::min(mark + 1, input.size())));
  fuzz::refused_or_done([&] { fuzz::check_log(open_log(folder)); });
  if (size % 4 == 0) fuzz::refused_or_done([&] { recipes::draft_for(folder, {}, {}).adopt(recipe); });
  return 0;
}
