//! Characters and triggers.

use super::*;

const PERSON: &str = "[[entity]]\nname = 'person'\ntransform.position = [5, 1, 0]\ncharacter.speed = 2\n\
                      children = [{ mesh = 'cube', transform.position = [0, 1, 0] }]\n";

fn send(app: &mut App, direction: Vec3) {
    let person = entity_named(app, "person");
    app.world_mut()
        .get_mut::<Character>(person)
        .unwrap()
        .direction = direction;
}

#[test]
fn a_character_falls_climbs_a_step_and_stops_at_a_wall() {
    let course = "[[entity]]\nmesh = 'cube'\ntransform = { position = [9, 0.1, 0], scale = [4, 0.2, 4] }\n\
                  [[entity]]\nmesh = 'cube'\ntransform = { position = [10.5, 1, 0], scale = [1, 2, 4] }\n";
    let mut app = load(&format!("{FIELD}{PERSON}{course}"));
    run(&mut app, 60);
    assert_near(place_of(&mut app, "person"), [5.0, 0.0, 0.0], 1e-3);
    send(&mut app, Vec3::X * 0.5);
    run(&mut app, 60);
    assert_near(place_of(&mut app, "person"), [6.0, 0.0, 0.0], 0.03);
    run(&mut app, 300);
    assert_near(place_of(&mut app, "person"), [9.7, 0.2, 0.0], 0.01);

    let person = entity_named(&mut app, "person");
    send(&mut app, Vec3::ZERO);
    app.world_mut()
        .get_mut::<Transform>(person)
        .unwrap()
        .translation = Vec3::new(-8.0, 0.0, 3.0);
    run(&mut app, 10);
    assert_near(place_of(&mut app, "person"), [-8.0, 0.0, 3.0], 1e-3);
    app.world_mut().get_mut::<Character>(person).unwrap().jump();
    run(&mut app, 20);
    assert!(
        place_of(&mut app, "person").y > 0.7
            && !app.world().get::<Character>(person).unwrap().is_grounded()
    );
}

#[test]
fn a_trigger_reports_each_walker_coming_and_going_once() {
    #[derive(Resource, Default)]
    struct Log(Vec<String>);

    let gate = "[[entity]]\nname = 'gate'\ntransform = { position = [0, 1, -3], rotation = [0, 90, 0] }\ntrigger.size = [0.02, 1, 20]\n";
    let mut app = load(&format!("{FIELD}{PERSON}{gate}"));
    let gate = entity_named(&mut app, "gate");
    app.init_resource::<Log>();
    app.world_mut().entity_mut(gate).observe(
        |event: On<TriggerEntered>, names: Query<&Name>, mut log: ResMut<Log>| {
            log.0
                .push(format!("{} in", names.get(event.walker).unwrap()));
        },
    );
    app.add_systems(
        Update,
        |mut messages: MessageReader<TriggerLeft>, mut log: ResMut<Log>| {
            log.0.extend(messages.read().map(|_| "out".to_owned()));
        },
    );
    let log = |app: &App| app.world().resource::<Log>().0.join(", ");

    // The body's radius is 0.3, so it touches from 2.69 m on.
    app.press(KeyCode::KeyW);
    run(&mut app, 52);
    assert_eq!(log(&app), "");
    run(&mut app, 5);
    assert_eq!(log(&app), "you in");
    send(&mut app, Vec3::NEG_Z);
    run(&mut app, 90);
    let person = entity_named(&mut app, "person");
    assert_eq!(
        app.world().get::<TriggerVolume>(gate).unwrap().walkers(),
        [person]
    );
    app.world_mut().despawn(person);
    run(&mut app, 2);
    assert_eq!(log(&app), "you in, out, person in, out");
}

#[test]
fn a_trigger_needs_one_shape() {
    let folder = Folder::with(
        "scene.toml",
        "[[entity]]\ntrigger = { radius = 1, size = [1, 1, 1] }",
    );
    assert_says(&folder.refusal("scene.toml"), &["scene.toml:2", "either"]);
}
