#pragma once

#include "core/io/export/exports.h"
