#pragma once

#include "core/checking/stages/recording.h"

namespace slamscope::checking::stages {

/// A landmark gets its first position.
struct Birth {
  std::size_t record = 0;
  int row = 0;
  const Reading* reading = nullptr;  ///< null if no sighting can be found for it
};

/// Which landmark each block of a user's state holds, and from which record on.
class LandmarkSlots {
 public:
  explicit LandmarkSlots(const Recording& recording);

  [[nodiscard]] const std::vector<Birth>& births() const { return births_; }
  [[nodiscard]] std::span<const Birth> births_in(std::size_t record) const;
  /// Whether the block at this row has a position once this record is done.
  [[nodiscard]] bool is_placed(int row, std::size_t record) const;
  /// The log's id, or no_id.
  [[nodiscard]] int id_of(int row) const;
  /// Each is negative if there is none.
  [[nodiscard]] int row_of_id(int id) const;
  [[nodiscard]] int row_of_label(double label) const;
  /// False once a landmark has been removed, or two stand for one id.
  [[nodiscard]] bool goes_by_ids() const { return goes_by_ids_; }

 private:
  struct Slot {
    std::optional<std::size_t> placed_in;
    int id = no_id;
  };

  void take_start();
  void name_first_landmarks(std::size_t record);
  void take(std::size_t record);
  [[nodiscard]] std::vector<const Reading*> readings_to_place(std::size_t record) const;
  /// The nearest pair first. Returns a reading or null for each row.
  [[nodiscard]] std::vector<const Reading*> pair_up(const std::vector<int>& rows,
                                                    std::vector<const Reading*> readings, const Pose& pose,
                                                    const Eigen::VectorXd& x, double farthest) const;
  void name(int row, const Reading* reading);
  [[nodiscard]] std::size_t slot_of(int row) const { return (row - 3) / recording_.layout().block; }

  const Recording& recording_;
  std::vector<Slot> slots_;
  std::vector<Birth> births_;
  std::vector<int> unnamed_;  ///< rows that are placed at the start
  std::map<int, int> row_of_id_;
  std::map<double, int> row_of_label_;
  bool goes_by_ids_;
};

/// The ids that a record gives, but for those whose rows of H are zero, each with its place in the list.
[[nodiscard]] std::vector<std::pair<double, int>> labels_in(const Recording& recording, std::size_t record);

/// Whether the landmark at this row has a variance so large, and so plain, that it only says "unknown".
[[nodiscard]] bool is_vague(const Gaussian& state, int row, int block);

}  // namespace slamscope::checking::stages
