// Occupancy maps: a YAML file, the file mark, and the PGM or PNG picture that it names.
#include "core/io/grids/grey_image.h"
#include "core/io/grids/map_files.h"
#include "tests/fuzz/fuzzing.h"

namespace {

slamscope::Log log_of_one_scan() {
  using namespace slamscope;
  Scan scan;
  scan.angles = std::make_shared<const std::vector<double>>(1, 0.0);
  scan.ranges = {1};
  Log log;
  log.frames.emplace_back().scan = std::make_shared<const Scan>(scan);
  return log;
}

/// A map that was read must come back the same from the files that are written of it.
void check_saved_map(const slamscope::OccupancyGrid& grid) noexcept {
  using namespace slamscope;
  fuzz::require(grid.cells.size() == static_cast<std::size_t>(grid.width) * grid.height &&
                grid.resolution > 0 && grid.origin.allFinite());
  const std::filesystem::path& folder = fuzz::fresh_folder();
  fuzz::write(folder / "map.pgm", map_pgm(grid));
  fuzz::write(folder / "map.yaml", map_yaml(grid, "map.pgm"));
  Log log = log_of_one_scan();
  attach_occupancy_map(folder / "map.yaml", log, no_ledger());
  fuzz::require(log.grid->width == grid.width && log.grid->cells == grid.cells);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace slamscope;
  const std::string_view input = fuzz::as_text(data, size);
  const std::size_t mark = std::min(input.find(fuzz::file_mark), input.size());
  const std::filesystem::path& folder = fuzz::fresh_folder();
  fuzz::write(folder / "map.yaml", input.substr(0, mark));
  fuzz::write(folder / "map.pgm", input.substr(std::min(mark + 1, input.size())));
  fuzz::refused_or_done([&] {
    const GreyImage image = read_grey_image(folder / "map.pgm");
    fuzz::require(image.shades.size() == static_cast<std::size_t>(image.width) * image.height);
  });
  Log log = log_of_one_scan();
  fuzz::refused_or_done([&] { attach_occupancy_map(folder / "map.yaml", log, no_ledger()); });
  if (log.grid) check_saved_map(*log.grid);
  return 0;
}
