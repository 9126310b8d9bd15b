#pragma once

#include <QWidget>
#include <map>
#include <vector>

#include "core/parameters/parameters.h"

class QVBoxLayout;

namespace slamscope {

class ParameterRow;

/// A widget that holds rows of parameters, and passes on what the user does to them.
class ParameterEditor : public QWidget {
  Q_OBJECT

 public:
  using QWidget::QWidget;

 signals:
  void edited(const std::string& name, const std::string& value, bool sliding);
  void slide_ended();
  void reset_requested(const std::string& name);

 protected:
  [[nodiscard]] ParameterRow* make_row(const ParameterSpec& spec);
};

/// Chosen parameters, in the order given.
class ParameterList : public ParameterEditor {
 public:
  /// With `headings`, each run of rows stands under the name of its section.
  explicit ParameterList(bool headings, QWidget* parent = nullptr);

  void set_rows(const std::vector<const ParameterSpec*>& specs);
  [[nodiscard]] const std::vector<const ParameterSpec*>& rows() const { return shown_; }
  void show_values(const Parameters& parameters, const LogTraits& traits, const Assignments& changes);
  [[nodiscard]] ParameterRow& row(const ParameterSpec& spec);

 private:
  bool has_headings_;
  QVBoxLayout* column_;
  std::vector<const ParameterSpec*> shown_;
  std::vector<QWidget*> headings_;
  std::map<const ParameterSpec*, ParameterRow*> rows_;  ///< made when first needed
};

}  // namespace slamscope
