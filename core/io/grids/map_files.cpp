#include "core/io/grids/map_files.h"

#include <algorithm>
#include <array>

#include <yaml-cpp/yaml.h>

#include "core/io/grids/grey_image.h"
#include "core/io/ledger.h"
#include "core/io/text/encoding.h"
#include "core/parameters/keys.h"
#include "core/parameters/stream_parameters.h"
#include "core/parameters/text.h"
#include "core/platform/input_error.h"

namespace slamscope {
namespace {

bool is_picture(std::string_view head) {
  return head.starts_with("\x89PNG") || head.starts_with("P5\n") || head.starts_with("P5 ") ||
         head.starts_with("P2\n");
}

/// The keys of a map's YAML file, with errors that name the line.
class MapDescription {
 public:
  explicit MapDescription(const std::filesystem::path& file) : name_(name_of(file)) {
    const std::string bytes = read_file(file);
    if (is_picture(bytes))
      throw InputError(name_ + ": this is a map's picture, which has no scale; name its YAML file instead");
    try {
      root_ = YAML::Load(decode_text(bytes, name_));
    } catch (const YAML::Exception& error) {
      throw InputError(name_ + ", line " + std::to_string(error.mark.line + 1) + ": " + error.msg);
    }
    if (!root_.IsMap()) throw InputError(name_ + ": expected keys such as image, resolution and origin");
  }

  [[nodiscard]] bool has(const char* key) const { return root_[key].IsDefined(); }

  [[nodiscard]] std::string text(const char* key) const { return scalar(find(key), key); }

  [[nodiscard]] double number(const char* key, const Range& valid) const {
    return number(find(key), key, valid);
  }

  [[nodiscard]] Pose origin() const {
    constexpr Range anywhere{-1e5, 1e5};  // surfels are floats, which hold a centimetre this far out
    const YAML::Node node = find("origin");
    if (!node.IsSequence() || node.size() != 3) refuse(node, "origin must be [x, y, yaw]");
    return {number(node[0], "origin", anywhere), number(node[1], "origin", anywhere),
            number(node[2], "origin", anywhere)};
  }

  /// Its index among these.
  [[nodiscard]] std::size_t choice(const char* key, const std::vector<std::string>& choices) const {
    const auto found = std::ranges::find(choices, lower_case(text(key)));
    if (found == choices.end())
      refuse(find(key), key + (" is " + in_quotes(text(key))) + "; expected one of " + join(choices, ", "));
    return found - choices.begin();
  }

 private:
  [[noreturn]] void refuse(const YAML::Node& node, const std::string& cause) const {
    throw InputError(name_ + ", line " + std::to_string(node.Mark().line + 1) + ": " + cause);
  }

  [[nodiscard]] YAML::Node find(const char* key) const {
    if (!has(key)) throw InputError(name_ + ": an occupancy map needs the key " + in_quotes(key));
    return root_[key];
  }

  [[nodiscard]] std::string scalar(const YAML::Node& node, const char* key) const {
    if (!node.IsScalar()) refuse(node, std::string(key) + " must be a single value");
    return node.Scalar();
  }

  [[nodiscard]] double number(const YAML::Node& node, const char* key, const Range& valid) const {
    const std::optional<double> value = parse_number(scalar(node, key));
    if (!value || !(*value >= valid.low && *value <= valid.high)) {
      refuse(node, key + (" is " + in_quotes(node.Scalar())) + "; expected a number from " +
                       format_number(valid.low) + " to " + format_number(valid.high));
    }
    return *value;
  }

  std::string name_;
  YAML::Node root_;
};

/// What each of the 256 shades means. Between the thresholds, which `mode: scale` grades, is unknown here.
std::array<Occupancy, 256> meanings_of_shades(const MapDescription& description) {
  const bool is_raw = description.has("mode") && description.choice("mode", {"trinary", "scale", "raw"}) == 2;
  const bool negates = description.choice("negate", {"0", "1", "false", "true"}) % 2 == 1;
  const double occupied = description.number("occupied_thresh", {0, 1});
  const double free = description.number("free_thresh", {0, 1});
  std::array<Occupancy, 256> meanings{};
  for (int shade = 0; shade < (is_raw ? 101 : 256); ++shade) {
    const double chance = is_raw ? shade / 100.0 : negates ? shade / 255.0 : 1 - shade / 255.0;
    meanings[shade] = chance > occupied ? Occupancy::occupied
                      : chance < free   ? Occupancy::free
                                        : Occupancy::unknown;
  }
  return meanings;
}

}  // namespace

bool is_occupancy_map(const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  const std::string head = read_head(file);
  return extension == ".yaml" || extension == ".yml" || is_picture(head) ||
         head.find("occupied_thresh") != std::string::npos;
}

void attach_occupancy_map(const std::filesystem::path& yaml, Log& log, Ledger& ledger) {
  const MapDescription description(yaml);
  const std::filesystem::path picture = yaml.parent_path() / description.text("image");
  const std::array<Occupancy, 256> meanings = meanings_of_shades(description);
  auto grid = std::make_shared<OccupancyGrid>(
      OccupancyGrid{description.origin(), description.number("resolution", {0.001, 10})});
  if (std::error_code ignored; !std::filesystem::is_regular_file(picture, ignored))
    throw InputError(name_of(yaml) + ": its picture " + picture.string() +
                     " is missing; put it there, or correct \"image\"");
  if (!traits_of(log).any_stream(&StreamTraits::has_scans))
    throw InputError(name_of(yaml) + ": this is an occupancy map, and the log has no scans to match to it");

  const GreyImage image = read_grey_image(picture);
  grid->width = image.width;
  grid->height = image.height;
  grid->cells.reserve(image.shades.size());
  for (std::size_t row = image.height; row-- > 0;) {
    for (const std::int16_t shade : std::span(image.shades).subspan(row * image.width, image.width))
      grid->cells.push_back(shade < 0 ? Occupancy::unknown : meanings[shade]);
  }
  for (const Occupancy needed : {Occupancy::occupied, Occupancy::free}) {
    if (std::ranges::find(grid->cells, needed) != grid->cells.end()) continue;
    throw InputError(name_of(yaml) + ": no cell of " + name_of(picture) + " is " +
                     (needed == Occupancy::free ? "free" : "occupied") + "; check negate and the thresholds");
  }

  ledger.used(name_of(yaml) + ": an occupancy map, to localize on.", yaml);
  ledger.used(name_of(picture) + ": its " + std::to_string(image.width) + " by " +
                  std::to_string(image.height) + " cells of " + format_number(grid->resolution) + " m.",
              picture);
  log.files.insert(log.files.end(), {yaml, picture});
  log.grid = std::move(grid);
  // The log's own start is in its odometry's frame, not in the map's.
  for (const auto name : {key::start::x, key::start::y, key::start::theta})
    log.suggestions.erase(std::string(name));
  log.start_from = Log::StartFrom::nothing;
  assign(log.suggestions, key::filter::task, Task::localization);
  const LogTraits traits = traits_of(log);
  for (int i = 0; i < log.stream_count(); ++i) {
    if (traits.streams[i].has_scans)
      log.suggestions =
          overlay(log.suggestions, in_stream({assign(key::sensor::kind, SightingKind::scan)}, log, i));
  }
}

std::string map_pgm(const OccupancyGrid& grid) {
  constexpr std::array<char, 3> shades = {'\xCD', '\xFE', '\0'};  // the map saver's 205, 254 and 0
  std::string bytes = "P5\n" + std::to_string(grid.width) + " " + std::to_string(grid.height) + "\n255\n";
  for (int row = grid.height - 1; row >= 0; --row) {
    for (int column = 0; column < grid.width; ++column)
      bytes += shades[static_cast<int>(grid.at(column, row))];
  }
  return bytes;
}

std::string map_yaml(const OccupancyGrid& grid, const std::string& picture) {
  // With this free_thresh the shade 205 stays unknown; the map saver's 0.25 would make it free.
  return "image: " + picture + "\nmode: trinary\nresolution: " + format_number(grid.resolution, 12) +
         "\norigin: [" + format_number(grid.origin.x(), 12) + ", " + format_number(grid.origin.y(), 12) +
         ", " + format_number(grid.origin.z(), 12) +
         "]\nnegate: 0\noccupied_thresh: 0.65\nfree_thresh: 0.196\n";
}

}  // namespace slamscope
