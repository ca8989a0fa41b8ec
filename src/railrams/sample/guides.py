"""Example procedures and a diagnosis for the sample fleet. They are approved for no real train."""

from typing import Any

from railrams.language import _


def _procedure(
    title: str, part: str, action: str, tools: str, safety: str, *steps: str | tuple[str, str]
) -> dict[str, Any]:
    listed = [
        {"text": each} if isinstance(each, str) else {"text": each[0], "caution": each[1]}
        for each in steps
    ]
    return {
        "kind": "procedure",
        "title": title,
        "part": part,
        "action": action,
        "tools": tools,
        "safety": safety,
        "steps": listed,
    }


def example_guides() -> list[dict[str, Any]]:
    """The fields of each guide and of its first edition, in the reader's language."""
    return [
        _procedure(
            _("Replace a door relay"),
            "door relay",
            "replace",
            _("Square key, multimeter, relay puller"),
            _("Secure the train and hang a do-not-move sign. Keep hands clear of the door leaves."),
            _("Isolate the door, and switch off its control breaker."),
            (_("Open the header panel and take the relay out."), _("Prove the socket dead first.")),
            _("Look at the socket for heat marks, and note the old serial."),
            _("Fit the new relay, close its clip, and note its serial."),
            _("Restore power. Open and close the door five times, and check the interlock lamp."),
        ),
        _procedure(
            _("Replace a brake cylinder"),
            "brake cylinder",
            "replace",
            _("Wheel chocks, torque wrench, lifting table, leak spray"),
            _("Chock the wheels before releasing any brake."),
            (
                _("Close the bogie's isolating cock and vent the cylinder."),
                _("A parking brake's spring stays loaded. Cage it."),
            ),
            _("Support the cylinder, then undo its hose and bolts."),
            _("Fit the new cylinder with new locking parts, at the maker's torque."),
            _("Open the cock and test every joint for leaks."),
            _("Apply and release the brake three times, and measure the stroke."),
        ),
        _procedure(
            _("Replace a point machine's detection contacts"),
            "detection contacts",
            "replace",
            _("Hand crank, point clip, gauges, multimeter"),
            _("Work only under the signaller's authority, with the points booked out of use."),
            (
                _("Cut the motor's supply, and clip the points."),
                _("The blades can move without warning until then."),
            ),
            _("Label each wire, and take the contact block out."),
            _("Fit the new block, and have a second person check each wire."),
            _("Crank the points both ways, and check detection with the gauges."),
            _("Restore the supply, and test correspondence with the signaller."),
        ),
        {
            "kind": "diagnosis",
            "title": _("A door does not open or close"),
            "subsystem": "Doors and door control",
            "steps": [
                {
                    "text": _("Are all the doors on that side of the car affected?"),
                    "yes": 2,
                    "no": 3,
                },
                {
                    "text": _("The door relay has welded or burnt contacts."),
                    "remedy": _("Replace the door relay."),
                },
                {"text": _("Can you hear the motor run?"), "yes": 4, "no": 5},
                {
                    "text": _("The drive belt has snapped or slips."),
                    "remedy": _("Replace the belt and set its tension."),
                },
                {"text": _("Does the door control unit show a fault?"), "yes": 6, "no": 7},
                {
                    "text": _("The door control unit has failed."),
                    "remedy": _("Reset it. If the fault returns, replace it."),
                },
                {
                    "text": _("The motor or its wiring is open."),
                    "remedy": _("Measure the winding, and mend the wiring or replace the motor."),
                },
            ],
        },
    ]
