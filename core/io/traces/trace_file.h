#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <Eigen/Core>

// What the recorders write: x and P after each stage of a user's own filter. docs/formats.md has the format.
namespace slamscope::traces {

inline constexpr int format_version = 1;
inline constexpr std::size_t header_bytes = 24;
inline constexpr std::size_t largest_file = std::size_t{1} << 30U;  ///< bytes; the recorders stop before it
inline constexpr int largest_state = 2000;

enum class Call { start = 1, predicted, updated, added };
enum class Field { t = 1, F, motion_noise, landmarks, z, H, innovation, K, sensor_noise };
enum class Ending { open, cut_off, finished = 5, failed, full };

using Values = Eigen::Map<const Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>>;

/// One call of the recorder: a view of the trace's numbers, in the user's own layout and units.
class Record {
 public:
  explicit Record(const double* words) : words_(words) {}

  [[nodiscard]] Call call() const { return static_cast<Call>(static_cast<int>(words_[0])); }
  [[nodiscard]] int size() const { return static_cast<int>(words_[2]); }
  [[nodiscard]] Eigen::Map<const Eigen::VectorXd> x() const { return {words_ + header_words, size()}; }
  [[nodiscard]] Values P() const { return {words_ + header_words + size(), size(), size()}; }
  [[nodiscard]] std::optional<Values> find(Field field) const;

  static constexpr int header_words = 4;  ///< the call, its number, the size of x and the count of fields

 private:
  const double* words_;
};

struct Trace {
  std::string name;  ///< for messages
  std::shared_ptr<const void> words;
  std::vector<Record> records;  ///< never empty, and only the first can be a start
  Ending ending = Ending::open;
};

[[nodiscard]] bool is_trace_file(const std::filesystem::path& path);

/// Both throw an InputError with the step and the cause. A trace that merely stops early is read.
[[nodiscard]] Trace read_trace(const std::filesystem::path& path);
[[nodiscard]] Trace parse_trace(std::string_view bytes, const std::string& name);

}  // namespace slamscope::traces
