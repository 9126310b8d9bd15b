#include <QUndoCommand>

#include "app/session/session.h"
#include "core/parameters/keys.h"
#include "core/platform/input_error.h"
#include "core/sim/unlinking.h"
#include "widgets/common/qt_text.h"

namespace slamscope {

class Session::ChangeCommand : public QUndoCommand {
 public:
  ChangeCommand(Session& session, Assignments after, const QString& label, QString gesture)
      : QUndoCommand(label),
        session_(session),
        before_(session.changes_),
        after_(std::move(after)),
        gesture_(std::move(gesture)) {}

  void undo() override { session_.apply(before_); }
  void redo() override { session_.apply(after_); }
  [[nodiscard]] int id() const override { return 1; }
  [[nodiscard]] const Assignments& before() const { return before_; }

  bool mergeWith(const QUndoCommand* other) override {
    const auto* next = static_cast<const ChangeCommand*>(other);
    if (gesture_.isEmpty() || next->gesture_ != gesture_) return false;
    after_ = next->after_;
    setObsolete(after_ == before_);
    return true;
  }

 private:
  Session& session_;
  Assignments before_;
  Assignments after_;
  QString gesture_;
};

void Session::apply(const Assignments& changes) {
  changes_ = changes;
  parameters_ = resolve(*source_, changes_);
  recompute();
  emit parameters_changed();
}

void Session::push(const Assignments& changes, const QString& label, const QString& gesture) {
  if (changes == changes_) return;
  undo_stack_.push(new ChangeCommand(
      *this, changes, label, gesture.isEmpty() ? gesture : gesture + '#' + QString::number(gesture_serial_)));
}

bool Session::set_parameters(const Assignments& values, const QString& label, const QString& gesture) {
  Parameters wanted = parameters_;
  try {
    wanted.apply(values);
  } catch (const InputError& refusal) {
    emit error(refusal.what());
    return false;
  }
  if (opening()) {
    after_opening_.emplace_back([this, values, label, gesture] { set_parameters(values, label, gesture); });
    return true;
  }
  if (!source_) return false;
  if (wanted == parameters_) return true;

  const Assignments own = keeping_the_log(parameters_, values);
  Assignments changes = overlay(changes_, own);
  if (own.size() == 1) {
    // A value moved back to where it began is no change any more.
    Assignments without = changes;
    without.erase(own.begin()->first);
    if (resolve(*source_, without) == resolve(*source_, changes)) changes = std::move(without);
  }
  const QString what = values.size() == 1 ? to_qt(parameter(values.begin()->first).label) : "parameters";
  push(changes, label.isEmpty() ? "Change " + what : label, gesture);
  return true;
}

bool Session::set_parameter(const std::string& name, const std::string& value) {
  return set_parameters({{name, value}});
}

void Session::end_gesture() { ++gesture_serial_; }

void Session::reset_parameters(const std::string& name) {
  if (opening()) return after_opening_.push_back([this, name] { reset_parameters(name); });
  Assignments changes = changes_;
  std::erase_if(changes, [&](const auto& entry) { return name.empty() || entry.first == name; });
  push(changes, name.empty() ? "Reset parameters" : "Reset " + to_qt(parameter(name).label), {});
}

void Session::take_back() {
  Assignments changes = result_changes_;
  changes.erase(key::debug::breakpoints);
  if (const auto kept = changes_.find(key::debug::breakpoints); kept != changes_.end()) changes.insert(*kept);
  end_gesture();
  const auto* last = dynamic_cast<const ChangeCommand*>(undo_stack_.command(undo_stack_.index() - 1));
  if (last != nullptr && last->before() == changes && changes != changes_) return undo_stack_.undo();
  push(changes, "Take back", {});
}

}  // namespace slamscope
