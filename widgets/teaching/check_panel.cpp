#include "widgets/teaching/check_panel.h"

#include <QFontDatabase>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>
#include <QTableWidget>

#include "core/checking/report.h"
#include "core/parameters/text.h"
#include "widgets/common/disclosure.h"
#include "widgets/common/qt_text.h"
#include "widgets/inspector/curve_plot.h"
#include "widgets/inspector/panel_parts.h"
#include "widgets/notices/remedy.h"
#include "widgets/theme/theme.h"
#include "widgets/tuning/job_bar.h"

namespace slamscope {
namespace {

QString check_headline(const checking::CheckReport& report) {
  using checking::Ruling;
  QString text = report.ruling == Ruling::correct       ? " agrees with ours"
                 : report.ruling == Ruling::cannot_tell ? ": cannot tell"
                 : report.ruling == Ruling::diverges    ? " diverges"
                                                        : " leaves ours";
  const auto frame = report.diverges_at ? report.diverges_at : report.first_divergent_frame;
  if (frame && report.ruling != Ruling::cannot_tell) text += QString(" at frame %1").arg(*frame);
  if (!report.mistakes.empty())
    text += (report.mistakes.size() == 1 ? "\nLikely mistake: " : "\nLikely mistakes: ") +
            to_qt(join(report.mistakes, ", "));
  return text;
}

}  // namespace

CheckPanel::CheckPanel(QWidget* parent)
    : QWidget(parent),
      headline_(make_heading()),
      explanation_(make_paragraph()),
      buttons_(new QWidget),
      difference_(make_figure_table({"", "yours", "ours", "difference"})),
      gaps_(new CurvePlot),
      notes_(make_hint()),
      details_(new Disclosure("check_details", "Details", notes_)),
      bar_(new JobBar("choose_estimate", "3. Open its trace or path…")),
      first_steps_(new QWidget) {
  headline_->setObjectName("check_headline");
  explanation_->setObjectName("check_explanation");
  difference_->setObjectName("check_difference");
  gaps_->setObjectName("check_gaps");
  gaps_->set_labels("time [s]", "gap [m]");
  gaps_->use_log_y();
  gaps_->setFixedHeight(160);
  connect(gaps_, &CurvePlot::clicked, this, &CheckPanel::time_chosen);
  auto* grid = new QGridLayout(buttons_);
  grid->setContentsMargins({});
  const auto add = [&](const char* name, const char* text, void (CheckPanel::*signal)(), int place) {
    auto* button = new QPushButton(text);
    button->setObjectName(name);
    connect(button, &QPushButton::clicked, this, signal);
    grid->addWidget(button, place / 2, place % 2);
    return button;
  };
  jump_ = add("jump_to_gap", "Go to the gap", &CheckPanel::jump_requested, 0);
  reproduce_ = add("reproduce_estimate", "Reproduce it", &CheckPanel::reproduce_requested, 1);
  add("check_again", "Check again", &CheckPanel::repeat_requested, 2)
      ->setToolTip("Read the file again, and compare it with the current run");
  add("clear_estimate", "Close", &CheckPanel::clear_requested, 3);

  auto* steps = new QVBoxLayout(first_steps_);
  steps->setContentsMargins({});
  const auto add_step = [&](const char* name, const char* text, void (CheckPanel::*signal)(),
                            const QString& hint) {
    auto* button = new QPushButton(text);
    button->setObjectName(name);
    connect(button, &QPushButton::clicked, this, signal);
    steps->addWidget(button);
    steps->addWidget(make_hint(hint));
  };
  add_step("open_its_log", "1. Open the log…", &CheckPanel::log_requested, "The one that your filter reads.");
  add_step("save_recorders", "2. Save the recorders…", &CheckPanel::recorders_requested,
           "For Python, MATLAB and C++. Call one after each stage, and run your filter:");
  QLabel* const code = make_paragraph(to_qt(checking::recording_lines));
  follow_theme(code, [code] {
    QFont fixed = QFontDatabase::systemFont(QFontDatabase::FixedFont);
    fixed.setPixelSize(QFontInfo(theme().font(0.85)).pixelSize());
    code->setFont(fixed);
  });
  steps->addWidget(code);

  auto* layout = new QVBoxLayout(this);
  layout->addWidget(headline_);
  layout->addWidget(explanation_);
  for (QWidget* part :
       std::initializer_list<QWidget*>{buttons_, difference_, gaps_, details_, first_steps_, bar_})
    layout->addWidget(part);
  clear();
}

void CheckPanel::clear() {
  headline_->setText("Check your own filter");
  bar_->set_text("3. Open its trace or path…");
  first_steps_->show();
  for (QWidget* part : std::initializer_list<QWidget*>{explanation_, buttons_, difference_, gaps_, details_})
    part->hide();
}

void CheckPanel::show_time(double time) {
  if (!gaps_->isHidden()) gaps_->set_cursor(time);
}

void CheckPanel::show_numbers(const checking::CheckReport& report) {
  difference_->setVisible(report.first_difference.has_value());
  if (const auto& row = report.first_difference) {
    difference_->horizontalHeaderItem(0)->setText(QString("frame %1").arg(row->frame));
    std::vector<QStringList> cells;
    cells.reserve(3);
    for (int i = 0; i < 3; ++i) {
      cells.push_back({std::array{"x [m]", "y [m]", "θ [rad]"}[i], QString::number(row->theirs[i], 'g', 6),
                       QString::number(row->ours[i], 'g', 6),
                       QString::number(row->theirs[i] - row->ours[i], 'g', 2)});
    }
    fill_figure_table(*difference_, cells);
  }
  // On a logarithmic axis, a gap of nothing or of light years would leave no room for the rest.
  PlotCurve curve{.colour = theme().accent};
  for (const checking::ComparedRow& row : report.rows) {
    if (std::isfinite(row.gap())) curve.points.emplace_back(row.time, std::clamp(row.gap(), 1e-9, 1e9));
    if (row.gap() > 1e9) break;
  }
  gaps_->set_curves({curve});
  gaps_->setVisible(report.first_difference && curve.points.size() > 1);
}

void CheckPanel::show_result(const QString& file_name, const checking::CheckReport& report) {
  headline_->setText(file_name + check_headline(report));
  explanation_->setText(without_remedies(to_qt(join(report.findings, "\n"))) +
                        (report.wants_a_trace ? "\nA trace would tell more than a path." : ""));
  explanation_->show();
  first_steps_->setVisible(report.wants_a_trace);
  bar_->set_text(report.wants_a_trace ? "3. Open its trace or path…" : "Open another…");
  notes_->setText(without_remedies(to_qt(join(report.notes, "\n"))));
  details_->setVisible(!report.notes.empty());
  show_numbers(report);

  QStringList settings;
  for (const auto& [name, value] : report.reproduced_by) settings << to_qt(name) + " = " + to_qt(value);
  reproduce_->setToolTip(settings.isEmpty() ? QString() : as_rich_text("Set " + settings.join(", ")));
  reproduce_->setEnabled(!settings.isEmpty());
  reproduce_->setText(report.agrees ? "Use its settings" : "Reproduce it");
  jump_->setEnabled(report.first_divergent_frame.has_value());
  buttons_->show();
}

}  // namespace slamscope
