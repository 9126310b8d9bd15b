#pragma once

#include <set>

#include "widgets/parameters/parameter_list.h"

class QLabel;
class QScrollArea;
class QToolButton;

namespace slamscope {

class ParameterSections;

/// The sliders that tuning needs, with the changed ones first; and, a click away, every parameter.
class ParameterPanel : public ParameterEditor {
 public:
  explicit ParameterPanel(QWidget* parent = nullptr);

  void show_parameters(const Parameters& parameters, const LogTraits& traits, const Assignments& changes);
  /// Puts these at the top of the short list, and gives the first one the focus.
  void point_at(const std::vector<std::string>& names);
  /// For another source.
  void forget_picks();
  /// Turns to all parameters.
  void focus_search();

 protected:
  void leaveEvent(QEvent* event) override;
  void showEvent(QShowEvent* event) override;

 private:
  [[nodiscard]] std::vector<const ParameterSpec*> short_list() const;
  void show_all(bool all);
  void refresh();

  ParameterList* list_;
  QScrollArea* list_page_;
  ParameterSections* sections_;
  QToolButton* all_;
  QLabel* linked_;
  std::vector<std::string> picked_;
  std::set<std::string> edited_;  ///< in this panel, since the source was opened
  std::string held_;              ///< the one that the user is working on, while no row may move
  Parameters parameters_;
  LogTraits traits_;
  Assignments changes_;
  bool has_values_ = false;
};

}  // namespace slamscope
