#pragma once

#include <QWidget>
#include <string>

#include "core/parameters/parameters.h"

class QCheckBox;
class QComboBox;
class QHBoxLayout;
class QLabel;
class QLineEdit;
class QSlider;
class QToolButton;
class QVBoxLayout;

namespace slamscope {

/// The controls for one parameter. Its object name is the parameter's.
class ParameterRow : public QWidget {
  Q_OBJECT

 public:
  explicit ParameterRow(const ParameterSpec& spec, QWidget* parent = nullptr);

  /// `changed`: the value is not the one that was opened.
  void show_value(const Parameters& parameters, const LogTraits& traits, bool changed);

 signals:
  /// `sliding`: more values of the same movement may follow, until slide_ended().
  void edited(const std::string& value, bool sliding);
  void slide_ended();
  void reset_requested();

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;

 private:
  void add_number(QHBoxLayout& line);
  void add_choice(QHBoxLayout& line);
  void add_text(QHBoxLayout& line);
  /// For a list of other parameters: a tick box for each.
  void add_list(QVBoxLayout& column);
  void add_box(QHBoxLayout& line);
  void show_choices(const Parameters& parameters, const LogTraits& traits);

  const ParameterSpec& spec_;
  QWidget* caption_ = nullptr;
  QToolButton* reset_;
  QLineEdit* box_ = nullptr;
  QLabel* unit_ = nullptr;
  QSlider* slider_ = nullptr;
  QComboBox* choices_ = nullptr;
  QCheckBox* check_ = nullptr;
  std::vector<QCheckBox*> listed_;
};

}  // namespace slamscope
