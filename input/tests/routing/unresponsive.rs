//! Clients that stop answering.

use crate::seat::*;

#[test]
fn a_silent_client_is_reported_cancelled_and_shunned_until_it_answers() {
    let mut s = Seat::new();
    let (window, client) = (s.app, s.client_of(s.app));
    s.overlay("app", rect(700, 0, 10, 10), PASS | F::WATCH_OUTSIDE_TOUCH);
    s.down(0, 5, 5);
    assert_eq!(
        (&s.reports[..], s.router.next_deadline()),
        (&[Report::Ping(client)][..], Some(DISPATCH_TIMEOUT))
    );
    assert_eq!(s.wait(4999), []);
    assert_eq!(s.wait(1), [(window, Cancel)]);
    assert_eq!(
        (&s.reports[..], s.router.next_deadline()),
        (&[Report::Unresponsive { client, window }][..], None)
    );

    assert_eq!(s.tap(5, 5), [], "not even an outside touch");
    assert_eq!(s.reports, [Report::Undelivered(Decision::Unresponsive { window })]);
    s.run(|router, _| router.acknowledged(client));
    assert_eq!(s.reports, [Report::Responsive(client)]);
    assert_eq!(s.tap(5, 5)[1], (window, down(0, 5, 5)));
}

#[test]
fn other_clients_keep_working_meanwhile() {
    let mut s = Seat::new();
    let bubble = s.overlay("other", rect(0, 0, 50, 50), F::NOT_FOCUSABLE);
    s.key(true);
    s.wait(5000);
    assert!(s.router.is_unresponsive(s.client_of(s.app)));
    assert_eq!(s.tap(5, 5), [(bubble, down(0, 5, 5))]);
}

#[test]
fn one_ping_is_out_at_a_time_and_an_answer_or_a_death_stops_the_clock() {
    let mut s = Seat::new();
    let client = s.client_of(s.app);
    s.tap(5, 5);
    s.tap(5, 5);
    assert_eq!(s.reports, []);
    s.run(|router, _| router.acknowledged(client));
    assert_eq!((&s.reports[..], s.router.next_deadline()), (&[][..], None));
    s.tap(5, 5);
    s.policy.disconnect(client);
    s.changed();
    assert_eq!(s.router.next_deadline(), None);
}
